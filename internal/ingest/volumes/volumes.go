// Package volumes makes measures of voxels, whose values are their masses. It places them by a NIfTI file's affine,
// or else in the unit cube, and warns of volumes whose coordinates do not compare.
package volumes

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
)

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
			row.Floats(values)
			if slope != 1 || intercept != 0 {
				for i, value := range values {
					values[i] = slope*value + intercept
				}
			}
			visit(y, values)
		}
		return nil
	}
}

// ReadNIfTI returns a measure for each volume of a series that the options keep.
func ReadNIfTI(r *session.Session, doc unpack.Document) ([]*session.Entry, error) {
	n, err := array.DecodeNIfTI(doc.Data)
	if err != nil {
		return nil, err
	}
	v := grid{Shape: [3]int(n.Voxels.Shape), Affine: n.Affine, NIfTI: true, Space: n.Space, Unit: n.Unit}
	how := fmt.Sprintf("%s, %s, placed by its %s", n.Voxels.Source, v.size(), n.Placement)
	if n.Unit != "" {
		how += " in " + n.Unit
	}
	if n.Slope != 1 || n.Intercept != 0 {
		how += fmt.Sprintf(", with the slope %.6g and the intercept %.6g", n.Slope, n.Intercept)
	}
	volumes := n.Voxels.Transposed(3, 2, 1, 0)
	return r.TakeEach(doc.Name, volumes.Shape[0], nil, func(i int, name string) (*session.Entry, error) {
		return volumeEntry(r, name, how, v, scanArray(volumes.Slice(i), n.Slope, n.Intercept))
	})
}

// ReadPages takes a page for each plane.
func ReadPages(r *session.Session, name string, pages []picture.Page) (*session.Entry, error) {
	if len(pages) > r.Limits.Measures {
		return nil, decode.TooLarge("there are more than %s, which is the limit; save a part of them",
			decode.Count(r.Limits.Measures, "page"))
	}
	planes := make([]*picture.Picture, len(pages))
	for i, page := range pages {
		var err error
		planes[i], err = page()
		if err != nil {
			return nil, err
		}
		if size, first := planes[i].Size(), planes[0].Size(); size != first {
			return nil, decode.Invalid("page %d is %s but page 1 is %s; a volume's pages have one size", i+1,
				picture.Dimensions(size), picture.Dimensions(first)).SettledBy("array_layout")
		}
		if err := r.ChargePixels(planes[i].Stored); err != nil {
			return nil, err
		}
	}
	size := planes[0].Size()
	v := arrayVolume([3]int{len(planes), size.Y, size.X})
	how := decode.Count(len(planes), "page") + " read as a volume of " + v.size()
	return volumeEntry(r, name, how, v, func(plane int, visit func(int, []float64)) error {
		return planes[plane].AsNumbers().Use(r.Context, func(d picture.Decoded) error {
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
func volumeEntry(r *session.Session, name, how string, fine grid, scan planeScanner) (*session.Entry, error) {
	order := fine.order()
	depth, rows, columns := fine.Shape[order[0]], fine.Shape[order[1]], fine.Shape[order[2]]
	err := cmp.Or(
		r.CountMeasure(),
		fine.check(r.Limits.Coordinate),
		r.Limits.CheckPixels(columns, rows),
		r.Limits.CheckPixels(1, depth),
	)
	if err != nil {
		return nil, err
	}
	v, factor := fine, 1
	if side := slices.Max(fine.Shape[:]); 0 < r.Options.MaxSide && r.Options.MaxSide < side {
		factor = (side + r.Options.MaxSide - 1) / r.Options.MaxSide
		v = fine.coarsened(factor)
		how += ", summed down to " + v.size()
	}
	var found clouds.Tally
	var planes []sparsePlane
	var current sparsePlane
	width := v.Shape[order[2]]
	keep := func(first int, values []float64) {
		for x, value := range values {
			if value > 0 {
				current.cells = append(current.cells, int32(first+x)) //nolint:gosec // Limits.Pixels bounds a plane.
				current.masses = append(current.masses, value)
			}
		}
	}
	var sums []float64
	if factor > 1 {
		sums = make([]float64, width*v.Shape[order[1]])
	}
	for plane := range depth {
		err := scan(plane, func(y int, values []float64) {
			found.Clip(values)
			if factor == 1 {
				keep(y*width, values)
				return
			}
			for x, value := range values {
				sums[y/factor*width+x/factor] += value
			}
		})
		if err := cmp.Or(err, r.Context.Err()); err != nil {
			return nil, err
		}
		endsCoarsePlane := (plane+1)%factor == 0 || plane+1 == depth
		if !endsCoarsePlane {
			continue
		}
		keep(0, sums)
		clear(sums)
		if err := r.Reserve(len(current.cells), 3); err != nil {
			return nil, decode.InField("max_side", err)
		}
		planes = append(planes, sparsePlane{slices.Clone(current.cells), slices.Clone(current.masses)})
		current = sparsePlane{current.cells[:0], current.masses[:0]}
	}
	if err := clouds.ReportTally(r, found, name, clouds.Voxel); err != nil {
		return nil, err
	}
	m, err := v.points(planes).DistinctMeasure()
	reading := fmt.Sprintf("%s: the values are the masses of %s.", how, decode.Count(m.Len(), "voxel"))
	input := model.Input{Name: name, Reading: reading, Measure: m, Volume: (*model.Volume)(&v)}
	return &session.Entry{Input: input}, err
}

// WarnOfMismatches points out grids whose coordinates do not compare.
func WarnOfMismatches(r *session.Session, entries []*session.Entry) {
	var first *session.Entry
	for _, e := range entries {
		if e.Volume == nil {
			continue
		}
		first = cmp.Or(first, e)
		switch a, b := first.Volume, e.Volume; {
		case a.NIfTI != b.NIfTI:
			r.Warnf("A NIfTI volume is placed by its affine, but an array fills the unit cube, "+
				"so %s and %s differ in scale. Save them in one format.", first.Name, e.Name)
			return
		case a.Unit != b.Unit && a.Unit != "" && b.Unit != "":
			r.WarnOf(e.Name, "The unit of %s is %s, but that of %s is %s, and nothing was converted. "+
				"Save them in one unit.", b.Unit, first.Name, a.Unit)
		case !a.NIfTI && a.Shape != b.Shape:
			r.Warnf("The volumes differ in shape, so each was scaled until its longest side is 1.")
		}
	}
}

// Entry reads an array of rank 3 as a volume in the unit cube.
func Entry(r *session.Session, name, how string, a array.Array) (*session.Entry, error) {
	return volumeEntry(r, name, how, arrayVolume([3]int(a.Shape)), scanArray(a, 1, 0))
}

// IsBlankPlane reports whether a plane of an array of rank 3 has no positive value.
func IsBlankPlane(a array.Array, plane int) bool {
	var found clouds.Tally
	scan := scanArray(a, 1, 0)
	_ = scan(plane, func(_ int, values []float64) { found.Clip(values) }) // Scanning an array cannot fail.
	return !found.HasMass()
}
