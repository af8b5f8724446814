/** HDF5 files. */
@NullMarked
package dunlin.ops.transfer.hdf5;

import org.jspecify.annotations.NullMarked;
