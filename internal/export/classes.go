package export

import (
	"io"
	"strconv"
)

// MatrixCSV writes the transport cost of each pair of the named measures.
func MatrixCSV(w io.Writer, names []string, matrix [][]float64) error {
	t := newTable(w, append([]string{"name"}, texts("", names)...))
	for i, row := range matrix {
		t.row(append([]string{text(names[i])}, numbers(row)...))
	}
	return t.close()
}

// Prediction is the class that one test measure was given.
type Prediction struct {
	Name  string
	Label string
	// Truth is empty where it is not known.
	Truth string
	// Distances follow the classes.
	Distances []float64
}

// PredictionsCSV writes a row for each test: its name, its predicted and true labels, and its distance to each class.
func PredictionsCSV(w io.Writer, classes []string, predictions []Prediction) error {
	t := newTable(w, append([]string{"name", "label", "truth"}, texts("distance to ", classes)...))
	for _, p := range predictions {
		t.row(append(texts("", []string{p.Name, p.Label, p.Truth}), numbers(p.Distances)...))
	}
	return t.close()
}

// ConfusionCSV writes counts[i][j], the number of tests of true class labels[i] that were given labels[j].
func ConfusionCSV(w io.Writer, labels []string, counts [][]int) error {
	t := newTable(w, append([]string{"truth"}, texts("predicted ", labels)...))
	for i, row := range counts {
		cells := []string{text(labels[i])}
		for _, n := range row {
			cells = append(cells, strconv.Itoa(n))
		}
		t.row(cells)
	}
	return t.close()
}
