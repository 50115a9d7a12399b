// Package export writes measures, plans and tables in the formats of files, and words their units.
package export

import (
	"io"
	"slices"
	"strconv"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// MeasureFormats holds the writers of a measure, by a file's extension.
var MeasureFormats = map[string]func(io.Writer, measure.Measure) error{
	".json": MeasureJSON,
	".csv":  MeasureCSV,
	".npy":  MeasureNPY,
	".ply":  MeasurePLY,
}

// MeasureJSON writes {"points": [[…]], "masses": […]}.
func MeasureJSON(w io.Writer, m measure.Measure) error {
	j := newJSONWriter(w)
	if err := writeMeasure(j, m); err != nil {
		return err
	}
	j.text("}\n")
	return j.out.Flush()
}

// writeMeasure leaves the object open.
func writeMeasure(j *jsonWriter, m measure.Measure) error {
	const atomsAtOnce = 1 << 10
	j.text(`{"points":[`)
	for coords := range slices.Chunk(m.Coords, atomsAtOnce*m.Dim) {
		points := slices.Collect(slices.Chunk(coords, m.Dim))
		if err := writeItems(j, points); err != nil {
			return err
		}
	}
	j.text(`],"masses":[`)
	for masses := range slices.Chunk(m.Masses, atomsAtOnce) {
		if err := writeItems(j, masses); err != nil {
			return err
		}
	}
	j.text("]")
	return nil
}

// MeasuresJSON writes {"measures": […]}, which can be sent as a request. Inputs names and labels the measures.
func MeasuresJSON(w io.Writer, inputs []task.Input, load func(i int) (measure.Measure, error)) error {
	j := newJSONWriter(w)
	j.text(`{"measures":[`)
	for i, input := range inputs {
		m, err := load(i)
		if err != nil {
			return err
		}
		if err := writeMeasure(j, m); err != nil {
			return err
		}
		j.optionalString("name", input.Name)
		j.optionalString("label", input.Label)
		j.text("}")
		if i+1 < len(inputs) {
			j.text(",")
		}
	}
	j.text("]}\n")
	return j.out.Flush()
}

// MeasureCSV writes an atom to a row, under the header x, y, z, mass; past three dimensions, x0, x1, …, mass.
func MeasureCSV(w io.Writer, m measure.Measure) error { return NamedCSV(w, m, nil) }

// NamedCSV is MeasureCSV under the axes' own names, if there are any.
func NamedCSV(w io.Writer, m measure.Measure, axes []string) error {
	header := append(headerOf(axes, m.Dim), "mass")
	return writeAtoms(csvRows(w, header), m, m.Dim)
}

// MeasureNPY writes a float64 array with an atom to a row, and its mass last.
func MeasureNPY(w io.Writer, m measure.Measure) error {
	return writeAtoms(npyRows(w, m.Len(), m.Dim+1), m, m.Dim)
}

// writeAtoms pads each point with zeros to the given dimension.
func writeAtoms(r rows, m measure.Measure, dim int) error {
	row := make([]float64, dim+1)
	for j, mass := range m.Masses {
		copy(row, m.Point(j))
		row[dim] = mass
		if err := r.write(0, row); err != nil {
			return err
		}
	}
	return r.out.Flush()
}

// AxesOf returns the names of the coordinates in a job's CSV files, or nil for x, y and z. With ownNames they are
// those of its inputs. Places are never headed x and y, which a reader would take for longitude and latitude.
func AxesOf(job *task.Job, ownNames bool) []string {
	switch {
	case ownNames && job.Axes != nil:
		return job.Axes
	case job.Options.Cost == measure.Geographic:
		return []string{"latitude", "longitude"}
	default:
		return nil
	}
}

// headerOf returns the given names if there is one for each axis, and otherwise the usual ones.
func headerOf(axes []string, dim int) []string {
	if len(axes) == dim {
		return slices.Clone(axes)
	}
	return axisNames(dim)
}

func axisNames(dim int) []string {
	if dim <= 3 {
		return []string{"x", "y", "z"}[:dim]
	}
	names := make([]string, dim)
	for axis := range names {
		names[axis] = "x" + strconv.Itoa(axis)
	}
	return names
}
