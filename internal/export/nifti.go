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

// niftiUnits has the codes of nifti1.h for units of length.
var niftiUnits = map[string]byte{"m": 1, "mm": 2, "µm": 3}

// DensityNIfTI writes a volume as gzipped NIfTI-1 of float64. The header's affine map, its "sform", places it.
func DensityNIfTI(w io.Writer, d *Density) error {
	const (
		headerBytes    = 348
		extensionBytes = 4
		float64Type    = 64
		alignedSpace   = 2
	)
	if side := slices.Max(d.grid.Shape[:]); side > math.MaxInt16 {
		return fmt.Errorf("NIfTI-1 cannot hold %d voxels a side", side)
	}
	header := niftiHeader{
		Size:     headerBytes,
		Dim:      [8]int16{3, 1, 1, 1, 1, 1, 1, 1},
		Type:     float64Type,
		Bits:     64,
		Steps:    [8]float32{1, 1, 1, 1, 1, 1, 1, 1},
		VoxelsAt: headerBytes + extensionBytes,
		Slope:    1,
		Units:    niftiUnits[d.voxels.Unit],
		Space:    int16(cmp.Or(d.voxels.Space, alignedSpace)), //nolint:gosec // The codes end at 5.
		Magic:    [4]byte{'n', '+', '1'},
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
	r := newRows(packed, "", binaryCells)
	err := binary.Write(r.out, binary.LittleEndian, header)
	if err == nil {
		err = d.writeCells(r, columnMajor)
	}
	return cmp.Or(err, r.out.Flush(), packed.Close())
}
