package task

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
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

// Tabulate makes Tables from the fields that they stand for.
func (j *Job) Tabulate() {
	j.Tables = Tables{}
	j.Tables.addMatrix(j.Matrix, j.MatrixBound)
	j.Tables.addPredictions(j.Predictions, j.Labels)
}

// WithoutTables returns the job without the fields that Tables stands for.
func (j *Job) WithoutTables() Job {
	bare := *j
	bare.Matrix, bare.MatrixBound = nil, nil
	bare.Predictions, bare.Confusion = nil, nil
	return bare
}

// WriteJSON writes the whole job on one line, and holds only a row of its tables at a time.
func (j *Job) WriteJSON(w io.Writer) error {
	bare, err := json.Marshal(j.WithoutTables())
	if err != nil {
		return err
	}
	// The writer keeps its first error for later writes.
	out := bufio.NewWriter(w)
	_, _ = out.Write(bytes.TrimSuffix(bare, []byte("}")))
	numbers := func(_ int, row []float64) ([]byte, error) { return json.Marshal(row) }
	prediction := func(i int, row []float64) ([]byte, error) { return json.Marshal(j.Prediction(i, row)) }
	fields := []tableField{
		{"matrix", j.Tables.Matrix, numbers},
		{"matrix_bound", j.Tables.Bounds, numbers},
		{"predictions", j.Tables.Distances, prediction},
		{"confusion", j.ConfusionTable(), numbers},
	}
	for _, field := range fields {
		if err := field.write(out); err != nil {
			return err
		}
	}
	_ = out.WriteByte('}')
	return out.Flush()
}

// tableField is a member of a job's JSON: a list with an item for each row of a table.
type tableField struct {
	name   string
	table  Table
	encode func(i int, row []float64) ([]byte, error)
}

// write adds the member to an open object, unless the table is empty.
func (f tableField) write(out *bufio.Writer) error {
	if f.table.Rows == 0 {
		return nil
	}
	_, _ = out.WriteString(`,"` + f.name + `":[`)
	err := f.table.Each(0, f.table.Rows, func(i int, row []float64) error {
		item, err := f.encode(i, row)
		if err != nil {
			return err
		}
		if i > 0 {
			_ = out.WriteByte(',')
		}
		_, err = out.Write(item)
		return err
	})
	if err != nil {
		return err
	}
	return out.WriteByte(']')
}
