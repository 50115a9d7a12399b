package output

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/task"
)

func TestEveryKindListsItsOutputs(t *testing.T) {
	for _, name := range task.Kinds() {
		k := kindOf(task.Kind(name))
		if len(k.outputs) == 0 || len(k.main) == 0 || k.summarise == nil {
			t.Errorf("the kind %s has %+v", name, k)
		}
	}
}

func TestNoTwoOutputsShareAPath(t *testing.T) {
	paths := map[string]bool{}
	for _, output := range All() {
		for _, format := range output.Formats {
			if paths[output.Name+format] {
				t.Errorf("%s%s is listed twice", output.Name, format)
			}
			paths[output.Name+format] = true
		}
	}
}

var tables = map[string]struct {
	write Writer
	want  string
}{
	"matrix": {
		func(w io.Writer) error {
			return writeMatrix(w, &task.Job{
				Inputs: []task.Input{{Name: "a,b"}, {Name: "=c"}},
				Tables: task.Tables{Matrix: task.TableOf([][]float64{{0, 2.5}, {2.5, 0}})},
			})
		},
		"name,\"a,b\",'=c\n\"a,b\",0,2.5\n'=c,2.5,0\n",
	},
	"predictions": {
		func(w io.Writer) error {
			return writePredictions(w, &task.Job{
				Labels: []string{"-1", "+x"}, Tests: []task.Input{{Name: "@a", Label: "+x"}},
				Tables: task.Tables{Classes: []int{0}, Distances: task.TableOf([][]float64{{1, 2}})},
			})
		},
		"name,label,truth,distance to -1,distance to +x\n'@a,-1,'+x,1,2\n",
	},
	"confusion": {
		func(w io.Writer) error {
			return writeConfusion(w, []string{"cat", "-1+1"}, task.TableOf([][]float64{{3, 1}, {0, 4}}))
		},
		"truth,predicted cat,predicted -1+1\ncat,3,1\n'-1+1,0,4\n",
	},
	"formulas after a blank or a semicolon": {
		func(w io.Writer) error {
			return writeConfusion(w, []string{"a;=1", "\t=1"}, task.TableOf([][]float64{{1, 0}, {0, 1}}))
		},
		"truth,predicted a;'=1,predicted \t'=1\na;'=1,1,0\n'\t'=1,0,1\n",
	},
}

func TestTablesKeepTextAsText(t *testing.T) {
	for name, table := range tables {
		var got strings.Builder
		if err := table.write(&got); err != nil || got.String() != table.want {
			t.Errorf("%s: wrote %q, %v; want %q", name, got.String(), err, table.want)
		}
	}
}

func TestATableReportsAFailedWrite(t *testing.T) {
	reader, closed := io.Pipe()
	reader.Close()
	for name, table := range tables {
		if err := table.write(closed); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v, want the writer's error", name, err)
		}
	}
}
