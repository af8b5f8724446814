/** The binary matrices: NumPy's .npy and .npz, .fvecs, .fbin and their kin. */
@NullMarked
package dunlin.ops.transfer.binary;

import org.jspecify.annotations.NullMarked;
