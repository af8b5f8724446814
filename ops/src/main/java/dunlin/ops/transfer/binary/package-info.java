/** The binary matrices: NumPy's .npy, and .fvecs and .bvecs. */
@NullMarked
package dunlin.ops.transfer.binary;

import org.jspecify.annotations.NullMarked;
