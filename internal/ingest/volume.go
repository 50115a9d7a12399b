package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
)

// Volume is the grid of an input's voxels.
type Volume struct {
	Shape  [3]int        `json:"shape" doc:"In the order of the file's axes."`
	Affine [3][4]float64 `json:"affine" doc:"Takes a voxel's three indices, and 1, to its point."`
	NIfTI  bool          `json:"nifti,omitempty"`
	Space  int           `json:"space,omitempty" doc:"NIfTI's code of the coordinate system."`
	Unit   string        `json:"unit,omitempty" doc:"m, mm or µm, where the file says."`
}

// arrayVolume has the voxel at [a, b, c] at (c + ½, b + ½, a + ½)/L, as a pixel is.
func arrayVolume(shape [3]int) Volume {
	step := 1 / float64(slices.Max(shape[:]))
	return Volume{Shape: shape, Affine: [3][4]float64{{0, 0, step, step / 2}, {0, step, 0, step / 2}, {step, 0, 0, step / 2}}}
}

// order lists the axes from the one that runs slowest in the file to the one that runs fastest.
func (v Volume) order() [3]int {
	if v.NIfTI {
		return [3]int{2, 1, 0}
	}
	return [3]int{0, 1, 2}
}

// coarsened has a voxel for each cube of so many voxels a side.
func (v Volume) coarsened(factor int) Volume {
	for axis := range v.Shape {
		v.Shape[axis] = (v.Shape[axis] + factor - 1) / factor
		for row := range v.Affine {
			v.Affine[row][3] += v.Affine[row][axis] * float64(factor-1) / 2
			v.Affine[row][axis] *= float64(factor)
		}
	}
	return v
}

func (v Volume) check(largest float64) error {
	var steps []float64
	for _, row := range v.Affine {
		reach := math.Abs(row[3])
		for axis, size := range v.Shape {
			reach += math.Abs(row[axis]) * float64(size)
		}
		if !(reach <= largest) {
			return decode.Invalid("the affine gives coordinates that are not finite, or above %g in magnitude; mend the header", largest)
		}
		steps = append(steps, row[:3]...)
	}
	if mat.Det(mat.NewDense(3, 3, steps)) == 0 {
		return decode.Invalid("the affine is singular, so it puts different voxels in one place; mend the header")
	}
	return nil
}

func (v Volume) size() string { return fmt.Sprintf("%d×%d×%d", v.Shape[0], v.Shape[1], v.Shape[2]) }

// planeScanner calls visit with each row of a plane, in order. Visit may change the values.
type planeScanner func(plane int, visit func(row int, values []float64)) error

// scanArray reads an array (planes, rows, columns).
func scanArray(a array.Array, slope, intercept float64) planeScanner {
	values := make([]float64, a.Shape[2])
	return func(plane int, visit func(int, []float64)) error {
		for y := range a.Shape[1] {
			row := a.Slice(plane).Slice(y)
			if intercept == 0 && row.IsZero() {
				continue
			}
			if row.Floats(values); slope != 1 || intercept != 0 {
				for i, value := range values {
					values[i] = slope*value + intercept
				}
			}
			visit(y, values)
		}
		return nil
	}
}

func (r *reader) readNIfTI(doc document) ([]*entry, error) {
	n, err := array.DecodeNIfTI(doc.data)
	if err != nil {
		return nil, err
	}
	v := Volume{Shape: [3]int(n.Voxels.Shape), Affine: n.Affine, NIfTI: true, Space: n.Space, Unit: n.Unit}
	how := fmt.Sprintf("%s, %s, placed by its %s", n.Voxels.Source, v.size(), n.Placement)
	if n.Unit != "" {
		how += " in " + n.Unit
	}
	if n.Slope != 1 || n.Intercept != 0 {
		how += fmt.Sprintf(", with the slope %.6g and the intercept %.6g", n.Slope, n.Intercept)
	}
	volumes := n.Voxels.Transposed(3, 2, 1, 0)
	return r.takeEach(doc.name, volumes.Shape[0], nil, func(i int, name string) (*entry, error) {
		return r.volumeEntry(name, how, v, scanArray(volumes.Slice(i), n.Slope, n.Intercept))
	})
}

// readPagesAsVolume takes a page for each plane.
func (r *reader) readPagesAsVolume(name string, pages []picture.Page) (*entry, error) {
	if len(pages) > r.limits.Measures {
		return nil, decode.TooLarge("there are more than %s, which is the limit; save a part of them", decode.Count(r.limits.Measures, "page"))
	}
	planes := make([]*picture.Picture, len(pages))
	for i, page := range pages {
		var err error
		if planes[i], err = page(); err != nil {
			return nil, err
		}
		if size, first := planes[i].Size(), planes[0].Size(); size != first {
			return nil, decode.Invalid("page %d is %s but page 1 is %s; a volume's pages have one size", i+1, dimensions(size), dimensions(first)).SettledBy("array_layout")
		}
		if err := r.chargePixels(planes[i].Stored); err != nil {
			return nil, err
		}
	}
	size := planes[0].Size()
	v := arrayVolume([3]int{len(planes), size.Y, size.X})
	return r.volumeEntry(name, decode.Count(len(planes), "page")+" read as a volume of "+v.size(), v, func(plane int, visit func(int, []float64)) error {
		return planes[plane].AsNumbers().Use(r.ctx, func(d picture.Decoded) error {
			values := d.Brightness(size)
			for y := range size.Y {
				visit(y, values.Row(y))
			}
			return nil
		})
	})
}

// sparsePlane lists the voxels of a plane that have mass.
type sparsePlane struct {
	cells  []int32
	masses []float64
}

// volumeEntry takes the values as masses. Only a max_side that is given makes a volume coarser.
func (r *reader) volumeEntry(name, how string, fine Volume, scan planeScanner) (*entry, error) {
	order := fine.order()
	if err := cmp.Or(r.countMeasure(), fine.check(r.limits.Coordinate), r.limits.checkPixels(fine.Shape[order[2]], fine.Shape[order[1]]), r.limits.checkPixels(1, fine.Shape[order[0]])); err != nil {
		return nil, err
	}
	v, factor := fine, 1
	if side := slices.Max(fine.Shape[:]); 0 < r.options.MaxSide && r.options.MaxSide < side {
		factor = (side + r.options.MaxSide - 1) / r.options.MaxSide
		v = fine.coarsened(factor)
		how += ", summed down to " + v.size()
	}
	var found tally
	var planes []sparsePlane
	var current sparsePlane
	width := v.Shape[order[2]]
	keep := func(first int, values []float64) {
		for x, value := range values {
			if value > 0 {
				current.cells, current.masses = append(current.cells, int32(first+x)), append(current.masses, value) //nolint:gosec // A plane is within Limits.Pixels.
			}
		}
	}
	var sums []float64
	if factor > 1 {
		sums = make([]float64, width*v.Shape[order[1]])
	}
	for plane := range fine.Shape[order[0]] {
		err := scan(plane, func(y int, values []float64) {
			if found.clip(values); factor == 1 {
				keep(y*width, values)
				return
			}
			for x, value := range values {
				sums[y/factor*width+x/factor] += value
			}
		})
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return nil, err
		}
		if (plane+1)%factor > 0 && plane+1 < fine.Shape[order[0]] {
			continue
		}
		keep(0, sums)
		clear(sums)
		if err := r.reserve(len(current.cells), 3); err != nil {
			return nil, decode.InField("max_side", err)
		}
		planes = append(planes, sparsePlane{slices.Clone(current.cells), slices.Clone(current.masses)})
		current = sparsePlane{current.cells[:0], current.masses[:0]}
	}
	if err := r.reportTally(found, name, voxel); err != nil {
		return nil, err
	}
	m, err := v.cloud(planes).distinctMeasure()
	reading := fmt.Sprintf("%s: the values are the masses of %s.", how, decode.Count(m.Len(), "voxel"))
	return &entry{Input: Input{Name: name, Reading: reading, Measure: m, Volume: &v}}, err
}

func (v Volume) cloud(planes []sparsePlane) cloud {
	var atoms int
	for _, p := range planes {
		atoms += len(p.cells)
	}
	c := cloud{dim: 3, coords: make([]float64, 0, 3*atoms), masses: make([]float64, 0, atoms)}
	order := v.order()
	width := v.Shape[order[2]]
	for plane, p := range planes {
		var origin [3]float64
		rowStart := -width
		for _, cell := range p.cells {
			if int(cell) >= rowStart+width {
				y := int(cell) / width
				rowStart = y * width
				for k, row := range v.Affine {
					origin[k] = row[3] + row[order[0]]*float64(plane) + row[order[1]]*float64(y)
				}
			}
			x, a := float64(int(cell)-rowStart), &v.Affine
			c.coords = append(c.coords, origin[0]+a[0][order[2]]*x, origin[1]+a[1][order[2]]*x, origin[2]+a[2][order[2]]*x)
		}
		c.masses = append(c.masses, p.masses...)
	}
	return c
}

// warnOfVolumes points out grids whose coordinates do not compare.
func (r *reader) warnOfVolumes(entries []*entry) {
	var first *entry
	for _, e := range entries {
		if e.Volume == nil {
			continue
		}
		first = cmp.Or(first, e)
		switch a, b := first.Volume, e.Volume; {
		case a.NIfTI != b.NIfTI:
			r.warnf("A NIfTI volume is placed by its affine, but an array fills the unit cube, so %s and %s differ in scale. Save them in one format.", first.Name, e.Name)
			return
		case a.Unit != b.Unit && a.Unit != "" && b.Unit != "":
			r.warnOf(e.Name, "The unit of %s is %s, but that of %s is %s, and nothing was converted. Save them in one unit.", b.Unit, first.Name, a.Unit)
		case !a.NIfTI && a.Shape != b.Shape:
			r.warnf("The volumes differ in shape, so each was scaled until its longest side is 1.")
		}
	}
}
