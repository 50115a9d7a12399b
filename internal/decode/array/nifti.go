package array

import (
	"cmp"
	"math"

	"github.com/barycenter/barycenter/internal/decode"
)

// NIfTI is a file of volumes, as nifti1.h and nifti2.h of the NIH's Data Format Working Group define it.
type NIfTI struct {
	// Voxels has the shape (i, j, k, volumes). A voxel's value is Slope × its element + Intercept.
	Voxels           Array
	Slope, Intercept float64
	// Affine takes (i, j, k, 1) to the centre of a voxel. Placement names the field that it came from.
	Affine    [3][4]float64
	Placement string
	// Space is the code of the coordinate system, or 0. Unit is empty where the file does not say.
	Space int
	Unit  string
}

// niftiLayout has the offsets of a header's fields, and the sizes of those that differ between the versions.
type niftiLayout struct {
	name                                            string
	size                                            int
	magic                                           string
	magicAt, typeAt, dimAt, pixdimAt, voxelsAt      int
	slopeAt, unitsAt, codesAt, quaternionAt, srowAt int
	dim, real, voxels, units, code                  Element
}

var niftiLayouts = []niftiLayout{
	{
		name: "NIfTI-1", size: 348, magic: "1\x00", magicAt: 344, typeAt: 70, dimAt: 40, pixdimAt: 76, voxelsAt: 108,
		slopeAt: 112, unitsAt: 123, codesAt: 252, quaternionAt: 256, srowAt: 280,
		dim: Element{Kind: Signed, Size: 2}, real: Element{Kind: Float, Size: 4},
		voxels: Element{Kind: Float, Size: 4},
		units:  Element{Kind: Unsigned, Size: 1}, code: Element{Kind: Signed, Size: 2},
	},
	{
		name: "NIfTI-2", size: 540, magic: "2\x00", magicAt: 4, typeAt: 12, dimAt: 16, pixdimAt: 104, voxelsAt: 168,
		slopeAt: 176, unitsAt: 500, codesAt: 344, quaternionAt: 352, srowAt: 400,
		dim: Element{Kind: Signed, Size: 8}, real: Element{Kind: Float, Size: 8},
		voxels: Element{Kind: Signed, Size: 8},
		units:  Element{Kind: Signed, Size: 4}, code: Element{Kind: Signed, Size: 4},
	},
}

var niftiElements = map[float64]Element{
	2:    {Kind: Unsigned, Size: 1},
	512:  {Kind: Unsigned, Size: 2},
	768:  {Kind: Unsigned, Size: 4},
	1280: {Kind: Unsigned, Size: 8},
	256:  {Kind: Signed, Size: 1},
	4:    {Kind: Signed, Size: 2},
	8:    {Kind: Signed, Size: 4},
	1024: {Kind: Signed, Size: 8},
	16:   {Kind: Float, Size: 4},
	64:   {Kind: Float, Size: 8},
}

var niftiUnits = map[int]string{1: "m", 2: "mm", 3: "µm"}

type niftiHeader struct {
	niftiLayout
	data      []byte
	bigEndian bool
}

// findNIfTIHeader tells the version and the byte order by the header's first field, which is its size.
func findNIfTIHeader(data []byte) (niftiHeader, bool) {
	for _, layout := range niftiLayouts {
		for _, bigEndian := range []bool{false, true} {
			h := niftiHeader{layout, data, bigEndian}
			if len(data) >= 4 && h.field(Element{Kind: Signed, Size: 4}, 0, 0) == float64(layout.size) {
				return h, true
			}
		}
	}
	return niftiHeader{}, false
}

// field reads element i of the field at an offset.
func (h niftiHeader) field(e Element, offset, i int) float64 {
	e.BigEndian = h.bigEndian
	return e.Number(h.data[offset+i*e.Size:])
}

// IsNIfTI reports whether data starts as a NIfTI or Analyze header.
func IsNIfTI(data []byte) bool {
	_, ok := findNIfTIHeader(data)
	return ok
}

// DecodeNIfTI decodes a single .nii file of either version and byte order.
func DecodeNIfTI(data []byte) (*NIfTI, error) {
	h, ok := findNIfTIHeader(data)
	switch {
	case !ok || len(data) < h.size:
		return nil, decode.Invalid("the NIfTI header is cut off; copy the file again")
	case !decode.HasMagic(data, h.magicAt, "n+"+h.magic):
		return nil, decode.Invalid("this is the header of a pair of .hdr and .img files; " +
			"save the volume as one .nii file")
	}
	voxels, err := h.voxelArray()
	if err != nil {
		return nil, err
	}
	const spatialUnitBits = 7
	unit := int(h.field(h.units, h.unitsAt, 0)) & spatialUnitBits
	n := &NIfTI{Voxels: voxels, Slope: 1, Unit: niftiUnits[unit]}
	// A slope of 0 means no scaling. nibabel writes NaN for that.
	slope, intercept := h.field(h.real, h.slopeAt, 0), h.field(h.real, h.slopeAt, 1)
	if slope != 0 && isFinite(slope) {
		n.Slope = slope
		if isFinite(intercept) {
			n.Intercept = intercept
		}
	}
	h.place(n)
	return n, nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (h niftiHeader) voxelArray() (Array, error) {
	code := h.field(Element{Kind: Signed, Size: 2}, h.typeAt, 0)
	e, known := niftiElements[code]
	if !known {
		return Array{}, decode.Invalid("the voxels have NIfTI's data type %g, which is not a plain number; "+
			"save them as integers or floats of up to 64 bits", code)
	}
	e.BigEndian = h.bigEndian
	damaged := decode.Invalid("the NIfTI header is damaged; save the volume again")
	rank := h.field(h.dim, h.dimAt, 0)
	if rank < 1 || rank > 7 {
		return Array{}, damaged
	}
	shape := []int{1, 1, 1, 1}
	for axis := range int(rank) {
		switch size := h.field(h.dim, h.dimAt, axis+1); {
		case size < 0 || size > math.MaxInt32:
			return Array{}, damaged
		case axis < len(shape):
			shape[axis] = int(size)
		case size > 1:
			return Array{}, decode.Invalid("each voxel holds a vector or a matrix; " +
				"save one number for each, such as its length")
		}
	}
	// Four bytes that flag extensions follow the header. Some writers leave the offset at 0.
	start := max(h.field(h.voxels, h.voxelsAt, 0), float64(h.size+4))
	if !(start <= float64(len(h.data))) {
		return Array{}, decode.Invalid("the file is cut off before its voxels; save or copy it again")
	}
	a, err := New(h.name, e, shape, true, h.data[int(start):])
	a.Source = h.name + " volume of " + e.Name()
	return a, err
}

// place sets the affine. A header may hold it as a matrix, the sform, and as a rotation with voxel sizes, the qform.
// The sform goes first, as in nibabel, FSL and SPM.
func (h niftiHeader) place(n *NIfTI) {
	qform, sform := int(h.field(h.code, h.codesAt, 0)), int(h.field(h.code, h.codesAt, 1))
	if sform > 0 {
		n.Placement, n.Space = "sform", sform
		for i := range 12 {
			n.Affine[i/4][i%4] = h.field(h.real, h.srowAt, i)
		}
		return
	}
	var spacing [3]float64
	for axis := range spacing {
		spacing[axis] = cmp.Or(math.Abs(h.field(h.real, h.pixdimAt, axis+1)), 1)
		n.Affine[axis][axis] = spacing[axis]
	}
	n.Placement = "voxel sizes"
	if qform <= 0 {
		return
	}
	n.Placement, n.Space = "qform", qform
	if h.field(h.real, h.pixdimAt, 0) < 0 {
		spacing[2] = -spacing[2]
	}
	quaternion := func(i int) float64 { return h.field(h.real, h.quaternionAt, i) }
	turn := rotation(quaternion(0), quaternion(1), quaternion(2))
	for row := range 3 {
		for axis, step := range spacing {
			n.Affine[row][axis] = turn[row][axis] * step
		}
		n.Affine[row][3] = quaternion(3 + row) // The offset follows the quaternion.
	}
}

// rotation is that of the unit quaternion (a, b, c, d) with a ≥ 0.
func rotation(b, c, d float64) [3][3]float64 {
	// A half turn has a = 0, which the rounding of b, c and d hides. The bound is that of nifti1_io.c.
	const halfTurn = 1e-7
	norm := b*b + c*c + d*d
	a := math.Sqrt(1 - norm)
	if 1-norm < halfTurn {
		length := math.Sqrt(norm)
		a, b, c, d = 0, b/length, c/length, d/length
	}
	return [3][3]float64{
		{a*a + b*b - c*c - d*d, 2 * (b*c - a*d), 2 * (b*d + a*c)},
		{2 * (b*c + a*d), a*a + c*c - b*b - d*d, 2 * (c*d - a*b)},
		{2 * (b*d - a*c), 2 * (c*d + a*b), a*a + d*d - b*b - c*c},
	}
}
