/** The arithmetic of distances. All use of the incubating Vector API is here, behind {@link Kernels}. */
@NullMarked
package dunlin.diskann.kernel;

import org.jspecify.annotations.NullMarked;
