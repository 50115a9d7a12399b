package export

import (
	"cmp"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
)

// NIfTIExtension ends the name of a density in NIfTI.
const NIfTIExtension = ".nii.gz"

// DensityFormats holds the writers of a density, by a file's extension.
var DensityFormats = map[string]func(io.Writer, *Density) error{".npy": DensityNPY, ".csv": DensityCSV, NIfTIExtension: DensityNIfTI}

// Density is a barycenter on the cells of an array. An atom between cells is shared linearly among them, and one
// beyond the last goes to that.
type Density struct {
	jobs.Density
	// Header, if set, makes a histogram's CSV list each bin's position beside its mass.
	Header []string
	// grid has an image as a volume that is one row thick.
	grid ingest.Volume
	// inverse takes a point, and 1, to its indices.
	inverse [3][4]float64
}

// mostCells is eight times a volume of 512³.
const mostCells = 1 << 30

// NewDensity finds the array. With named, a histogram's CSV gets a header, from axes if there are any.
func NewDensity(source jobs.Density, named bool, axes []string) (*Density, error) {
	d := &Density{Density: source}
	switch {
	case d.Canvas != nil:
		side := float64(max(d.Canvas.Width, d.Canvas.Height))
		d.grid.Shape, d.inverse = [3]int{d.Canvas.Height, 1, d.Canvas.Width}, [3][4]float64{{0, side, 0, -0.5}, {}, {side, 0, 0, -0.5}}
	case d.Volume != nil:
		d.grid = *d.Volume
		d.invert()
		if d.Widen {
			return d, d.widen()
		}
	case named:
		d.Header = append(headerOf(axes, 1), "mass")
	}
	return d, nil
}

func (d *Density) invert() {
	affine := mat.NewDense(3, 3, nil)
	for k, row := range d.grid.Affine {
		affine.SetRow(k, row[:3])
	}
	_ = affine.Inverse(affine) // A singular one was refused when it was read.
	for axis := range d.inverse {
		d.inverse[axis][3] = 0
		for k, row := range d.grid.Affine {
			d.inverse[axis][k] = affine.At(axis, k)
			d.inverse[axis][3] -= affine.At(axis, k) * row[3]
		}
	}
}

// widen adds voxels around the grid until it holds every atom.
func (d *Density) widen() error {
	cells := 1.0
	for axis, size := range d.grid.Shape {
		low, high := 0.0, float64(size-1)
		for j := range d.Masses {
			at := math.Round(d.index(j, axis))
			low, high = min(low, at), max(high, at)
		}
		if cells *= high - low + 1; !(cells <= mostCells) {
			return fault.New(fault.TooLarge, "", "the barycenter lies too far from the first input's voxels to be laid on them; its atoms are in barycenter.npy")
		}
		d.grid.Shape[axis] = int(high-low) + 1
		for k := range d.grid.Affine {
			d.grid.Affine[k][3] += low * d.grid.Affine[k][axis]
		}
	}
	d.invert()
	return nil
}

func (d *Density) index(atom, axis int) float64 {
	at := d.inverse[axis][3]
	for k, x := range d.Point(atom) {
		at += d.inverse[axis][k] * x
	}
	return at
}

// cell returns the lower of an atom's two cells along an axis, and the upper one's share.
func (d *Density) cell(atom, axis int) (int, float64) {
	// An atom that misses a cell's centre only by rounding leaves no dust beside it.
	const rounding = 1e-9
	at := min(max(d.index(atom, axis), 0), float64(d.grid.Shape[axis]-1))
	lower := math.Floor(at + rounding)
	if at-lower < rounding {
		return int(lower), 0
	}
	return int(lower), at - lower
}

// eachRow passes on the array's rows, with its axes in the given order from the slowest. It holds two planes at a time.
func (d *Density) eachRow(order [3]int, visit func([]float64) error) error {
	planes, height, width := d.grid.Shape[order[0]], d.grid.Shape[order[1]], d.grid.Shape[order[2]]
	// Each plane's atoms are a linked list, which counts from 1.
	first, next := make([]int, planes), make([]int, d.Len())
	for j := range slices.Backward(d.Masses) {
		plane, _ := d.cell(j, order[0])
		first[plane], next[j] = j+1, first[plane]
	}
	stride := width + 1
	lower, upper := make([]float64, (height+1)*stride), make([]float64, (height+1)*stride)
	for _, head := range first {
		for j := head - 1; j >= 0; j = next[j] - 1 {
			_, above := d.cell(j, order[0])
			y, down := d.cell(j, order[1])
			x, right := d.cell(j, order[2])
			spread := func(plane []float64, mass float64) {
				at := y*stride + x
				plane[at] += mass * (1 - down) * (1 - right)
				plane[at+1] += mass * (1 - down) * right
				plane[at+stride] += mass * down * (1 - right)
				plane[at+stride+1] += mass * down * right
			}
			spread(lower, d.Masses[j]*(1-above))
			spread(upper, d.Masses[j]*above)
		}
		for y := range height {
			if err := visit(lower[y*stride:][:width]); err != nil {
				return err
			}
		}
		clear(lower)
		lower, upper = upper, lower
	}
	return nil
}

// histogram returns the mass of each of Bins. Of bins that are equal, the first has it.
func (d *Density) histogram() []float64 {
	rising := make([]int, len(d.Bins))
	for i := range rising {
		rising[i] = i
	}
	slices.SortStableFunc(rising, func(a, b int) int { return cmp.Compare(d.Bins[a], d.Bins[b]) })
	rising = slices.CompactFunc(rising, func(a, b int) bool { return d.Bins[a] == d.Bins[b] })
	masses := make([]float64, len(d.Bins))
	for j, x := range d.Coords {
		at, _ := slices.BinarySearchFunc(rising, x, func(bin int, x float64) int { return cmp.Compare(d.Bins[bin], x) })
		left, right, share := rising[max(at-1, 0)], rising[min(at, len(rising)-1)], 1.0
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
func DensityCSV(w io.Writer, d *Density) error { return d.write(csvRows(w, d.Header), d.Header != nil) }

func (d *Density) write(r rows, positions bool) (err error) {
	if d.Bins == nil {
		return cmp.Or(d.eachRow([3]int{0, 1, 2}, func(row []float64) error { return r.write(0, row) }), r.out.Flush())
	}
	for i, mass := range d.histogram() {
		row := []float64{d.Bins[i], mass}
		if !positions {
			row = row[1:]
		}
		if err := r.write(0, row); err != nil {
			return err
		}
	}
	return r.out.Flush()
}
