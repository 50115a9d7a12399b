package export

import (
	"cmp"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/raster"
	"github.com/barycenter/barycenter/internal/task"
)

// NIfTIExtension ends the name of a density in NIfTI.
const NIfTIExtension = ".nii.gz"

// DensityFormats holds the writers of a density, by a file's extension.
var DensityFormats = map[string]func(io.Writer, *Density) error{
	".npy":         DensityNPY,
	".csv":         DensityCSV,
	NIfTIExtension: DensityNIfTI,
}

// Density is a barycenter on the pixels, voxels or bins of an array.
type Density struct {
	task.Density
	// Header, if set, makes a histogram's CSV list each bin's position beside its mass.
	Header []string
	// grid is set for images and volumes, and voxels for volumes.
	grid   raster.Grid
	voxels ingest.Volume
}

// mostCells is eight times a volume of 512³.
const mostCells = 1 << 30

// NewDensity finds the shape of the array. With named, a histogram's CSV gets a header, from axes if there are any.
func NewDensity(source task.Density, named bool, axes []string) (*Density, error) {
	d := &Density{Density: source}
	switch {
	case d.Canvas != nil:
		// An image's longer side has length 1, and the centre of its first pixel lies half a pixel in.
		pixels := raster.Indexing{Slope: float64(max(d.Canvas.Width, d.Canvas.Height)), Intercept: -0.5}
		d.grid = raster.Image(d.Canvas.Width, d.Canvas.Height, pixels, pixels)
	case d.Volume != nil:
		d.voxels = *d.Volume
		d.grid = gridOf(d.voxels)
		if d.Widen {
			return d, d.widen()
		}
	case named:
		d.Header = append(headerOf(axes, 1), "mass")
	}
	return d, nil
}

// gridOf inverts a volume's affine map, so that the grid takes a point to its voxel.
func gridOf(voxels ingest.Volume) raster.Grid {
	inverse := mat.NewDense(3, 3, nil)
	for k, row := range voxels.Affine {
		inverse.SetRow(k, row[:3])
	}
	_ = inverse.Inverse(inverse) // A singular affine was refused when it was read.
	grid := raster.Grid{Shape: voxels.Shape}
	for axis := range grid.ToIndex {
		for k, row := range voxels.Affine {
			grid.ToIndex[axis][k] = inverse.At(axis, k)
			grid.ToIndex[axis][3] -= inverse.At(axis, k) * row[3]
		}
	}
	return grid
}

// widen adds voxels around the grid until it has every one that gets a share of an atom.
func (d *Density) widen() error {
	cells := 1.0
	for axis, size := range d.grid.Shape {
		low, high := d.grid.Reach(d.Measure, axis)
		low, high = min(low, 0), max(high, float64(size-1))
		cells *= high - low + 1
		if !(cells <= mostCells) {
			return fault.New(fault.TooLarge, "",
				"the barycenter lies too far from the first input's voxels to be laid on them; "+
					"its atoms are in barycenter.npy")
		}
		d.voxels.Shape[axis] = int(high-low) + 1
		for k := range d.voxels.Affine {
			d.voxels.Affine[k][3] += low * d.voxels.Affine[k][axis]
		}
	}
	d.grid = gridOf(d.voxels)
	return nil
}

// histogram returns the mass of each of Bins. An atom between two bins is shared linearly between them. Of bins that
// are equal, the first gets the mass.
func (d *Density) histogram() []float64 {
	rising := make([]int, len(d.Bins))
	for i := range rising {
		rising[i] = i
	}
	slices.SortStableFunc(rising, func(a, b int) int { return cmp.Compare(d.Bins[a], d.Bins[b]) })
	rising = slices.CompactFunc(rising, func(a, b int) bool { return d.Bins[a] == d.Bins[b] })
	masses := make([]float64, len(d.Bins))
	compare := func(bin int, x float64) int { return cmp.Compare(d.Bins[bin], x) }
	for j, x := range d.Coords {
		at, _ := slices.BinarySearchFunc(rising, x, compare)
		left, right := rising[max(at-1, 0)], rising[min(at, len(rising)-1)]
		share := 1.0
		if left != right {
			share = (x - d.Bins[left]) / (d.Bins[right] - d.Bins[left])
		}
		masses[left] += d.Masses[j] * (1 - share)
		masses[right] += d.Masses[j] * share
	}
	return masses
}

// DensityNPY writes a float64 array in the inputs' shape.
func DensityNPY(w io.Writer, d *Density) error {
	shape := d.grid.Shape[:]
	if d.Bins != nil {
		shape = []int{len(d.Bins)}
	} else if d.Canvas != nil {
		shape = []int{d.Canvas.Height, d.Canvas.Width}
	}
	return d.write(npyRows(w, shape...), false)
}

// DensityCSV writes an image row by row, a volume plane after plane, and a histogram with a bin to a row.
func DensityCSV(w io.Writer, d *Density) error {
	return d.write(csvRows(w, d.Header), d.Header != nil)
}

// These are the orders in which an array's axes can be written, from the slowest to the fastest.
var (
	rowMajor    = [3]int{0, 1, 2}
	columnMajor = [3]int{2, 1, 0}
)

// writeCells writes an image or a volume.
func (d *Density) writeCells(r rows, order [3]int) error {
	return d.grid.EachRow(d.Measure, order, func(row []float64) error { return r.write(0, row) })
}

func (d *Density) write(r rows, withPositions bool) error {
	if d.Bins == nil {
		return cmp.Or(d.writeCells(r, rowMajor), r.out.Flush())
	}
	for i, mass := range d.histogram() {
		row := []float64{d.Bins[i], mass}
		if !withPositions {
			row = row[1:]
		}
		if err := r.write(0, row); err != nil {
			return err
		}
	}
	return r.out.Flush()
}
