package export

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/gzip"
)

// niftiHeader is that of nifti1.h, with the four bytes that say it has no extension.
type niftiHeader struct {
	Size                       int32
	_                          [36]byte
	Dim                        [8]int16
	_                          [14]byte
	Type, Bits                 int16
	_                          [2]byte
	Steps                      [8]float32
	VoxelsAt, Slope, Intercept float32
	_                          [3]byte
	Units                      byte
	_                          [130]byte
	Space                      int16
	_                          [24]byte
	Affine                     [3][4]float32
	_                          [16]byte
	Magic                      [4]byte
	_                          [4]byte
}

// DensityNIfTI writes a volume as gzipped NIfTI-1 of float64, placed by its sform.
func DensityNIfTI(w io.Writer, d *Density) error {
	const headerBytes, float64Type, alignedSpace = 348, 64, 2
	if side := slices.Max(d.grid.Shape[:]); side > math.MaxInt16 {
		return fmt.Errorf("NIfTI-1 cannot hold %d voxels a side", side)
	}
	header := niftiHeader{
		Size: headerBytes, Dim: [8]int16{3, 1, 1, 1, 1, 1, 1, 1}, Type: float64Type, Bits: 64, Steps: [8]float32{1, 1, 1, 1, 1, 1, 1, 1},
		VoxelsAt: headerBytes + 4, Slope: 1, Units: map[string]byte{"m": 1, "mm": 2, "µm": 3}[d.voxels.Unit],
		Space: int16(cmp.Or(d.voxels.Space, alignedSpace)), Magic: [4]byte{'n', '+', '1'}, //nolint:gosec // The codes end at 5.
	}
	affine := d.voxels.Affine
	for axis, size := range d.grid.Shape {
		header.Dim[1+axis] = int16(size) //nolint:gosec // It was checked above.
		header.Steps[1+axis] = float32(math.Hypot(math.Hypot(affine[0][axis], affine[1][axis]), affine[2][axis]))
		for k, x := range affine[axis] {
			header.Affine[axis][k] = float32(x)
		}
	}
	packed, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // The level is a valid one.
	r := textRows(packed, "", 0)
	err := binary.Write(r.out, binary.LittleEndian, header)
	if err == nil {
		err = d.writeCells(r, [3]int{2, 1, 0})
	}
	return cmp.Or(err, r.out.Flush(), packed.Close())
}
