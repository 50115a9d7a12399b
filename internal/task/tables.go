package task

import (
	"bufio"
	"encoding/json"
	"io"
	"slices"
)

// Tables are the results that grow faster than the number of inputs, with what is often asked of them. They
// stand for the fields Matrix, MatrixBound, Predictions and Confusion, which a stored job leaves nil.
type Tables struct {
	Matrix Table `json:"matrix,omitzero"`
	Bounds Table `json:"bounds,omitzero"`
	// Nearest pairs each input with the other one that is nearest to it.
	Nearest  []Pair `json:"nearest,omitempty"`
	Farthest Pair   `json:"farthest,omitzero"`

	// Distances has a row for each test that was classified, and Classes the run that it was given.
	Distances Table `json:"distances,omitzero"`
	Classes   []int `json:"classes,omitempty"`
	// Known counts those tests that have a label, and Right those that got their own.
	Known int `json:"known,omitempty"`
	Right int `json:"right,omitempty"`
}

// Pair is two inputs, and the transport cost between them.
type Pair struct {
	A    int     `json:"a"`
	B    int     `json:"b"`
	Cost float64 `json:"cost"`
}

// Tabulate makes Tables from the fields that they stand for.
func (j *Job) Tabulate() {
	t := Tables{Matrix: TableOf(j.Matrix), Bounds: TableOf(j.MatrixBound)}
	for a := 0; a < len(j.Matrix) && len(j.Matrix) > 1; a++ {
		next := (a + 1) % len(j.Matrix)
		nearest := Pair{a, next, j.Matrix[a][next]}
		for b, cost := range j.Matrix[a] {
			if b != a && cost < nearest.Cost {
				nearest = Pair{a, b, cost}
			}
			if b > a && (cost > t.Farthest.Cost || t.Farthest.B == 0) {
				t.Farthest = Pair{a, b, cost}
			}
		}
		t.Nearest = append(t.Nearest, nearest)
	}
	var distances [][]float64
	for _, p := range j.Predictions {
		distances, t.Classes = append(distances, p.Distances), append(t.Classes, slices.Index(j.Labels, p.Label))
		if p.Truth != "" {
			t.Known++
		}
		if p.Truth == p.Label {
			t.Right++
		}
	}
	t.Distances = TableOf(distances)
	j.Tables = t
}

// WithoutTables returns the job without the fields that Tables stands for.
func (j *Job) WithoutTables() Job {
	bare := *j
	bare.Matrix, bare.MatrixBound, bare.Predictions, bare.Confusion = nil, nil, nil, nil
	return bare
}

// Prediction returns that of test i, given its row of Tables.Distances.
func (j *Job) Prediction(i int, distances []float64) Prediction {
	return Prediction{Name: j.Tests[i].Name, Label: j.Labels[j.Tables.Classes[i]], Truth: j.Tests[i].Label, Distances: distances}
}

// ConfusionTable returns the confusion matrix. It has no rows unless a test with a label was classified.
func (j *Job) ConfusionTable() Table {
	if j.Tables.Known == 0 {
		return Table{}
	}
	return computedTable(len(j.Labels), len(j.Labels), func(truth int) []float64 {
		counts := make([]float64, len(j.Labels))
		for i, class := range j.Tables.Classes {
			if j.Tests[i].Label == j.Labels[truth] {
				counts[class]++
			}
		}
		return counts
	})
}

// WriteJSON writes the whole job on one line, and holds only a row of its tables at a time.
func (j *Job) WriteJSON(w io.Writer) error {
	bare, err := json.Marshal(j.WithoutTables())
	if err != nil {
		return err
	}
	// The writer keeps its first error for later writes.
	out := bufio.NewWriter(w)
	_, _ = out.Write(bare[:len(bare)-1])
	numbers := func(_ int, row []float64) ([]byte, error) { return json.Marshal(row) }
	for _, field := range []struct {
		name   string
		table  Table
		encode func(int, []float64) ([]byte, error)
	}{
		{"matrix", j.Tables.Matrix, numbers},
		{"matrix_bound", j.Tables.Bounds, numbers},
		{"predictions", j.Tables.Distances, func(i int, row []float64) ([]byte, error) { return json.Marshal(j.Prediction(i, row)) }},
		{"confusion", j.ConfusionTable(), numbers},
	} {
		before := `,"` + field.name + `":[`
		err := field.table.Each(0, field.table.Rows, func(i int, row []float64) error {
			text, err := field.encode(i, row)
			if err == nil {
				_, _ = out.WriteString(before)
				_, err = out.Write(text)
			}
			before = ","
			return err
		})
		if err != nil {
			return err
		}
		if field.table.Rows > 0 {
			_ = out.WriteByte(']')
		}
	}
	_ = out.WriteByte('}')
	return out.Flush()
}
