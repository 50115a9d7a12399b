package pages

import (
	"strings"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/templates"
)

// followCostMatrix does what the page's script would have done: a new matrix replaces the kept one and chooses its
// cost, and removing the matrix takes that choice back.
func (f *jobForm) followCostMatrix(chosen bool) {
	for len(f.CostMatrix) > 1 {
		f.drop(task.CostMatrixField, 0)
	}
	removed := len(f.CostMatrix) == 0 && strings.HasPrefix(f.Values.Get("remove"), task.CostMatrixField+":")
	switch {
	case chosen && f.Values.Get("cost") == "":
		f.change("cost", string(measure.Matrix))
	case removed && f.choseMatrixCost():
		f.change("cost", "")
	}
}

func (f *jobForm) choseMatrixCost() bool { return f.Values.Get("cost") == string(measure.Matrix) }

// costMatrices lists the matrix that the form has, if any: one that was chosen, or else an earlier job's.
func (f *jobForm) costMatrices(kept map[string][]string) []templates.File {
	originHasMatrix := f.origin != nil && f.origin.Bins > 0
	if len(f.CostMatrix) == 0 && originHasMatrix && f.choseMatrixCost() {
		name := "The job's own, of " + count(f.origin.Bins, "bin")
		return []templates.File{{Name: name, Key: fileKey(task.CostMatrixField, 0)}}
	}
	return f.fileList(task.CostMatrixField, kept).Files
}
