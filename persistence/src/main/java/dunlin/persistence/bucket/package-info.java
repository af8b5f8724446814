/** Named, immutable objects in a folder or in S3. It knows nothing of what is in them. */
@NullMarked
package dunlin.persistence.bucket;

import org.jspecify.annotations.NullMarked;
