/** Reading fields out of the JSON of attributes, and making new attributes from it. */
@NullMarked
package dunlin.diskann.attributes;

import org.jspecify.annotations.NullMarked;
