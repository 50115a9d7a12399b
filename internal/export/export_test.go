package export_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

var (
	plane = measure.Measure{Dim: 2, Coords: []float64{0.1, -2, 1e-20, 1.0 / 3}, Masses: []float64{0.25, 0.75}}
	wide  = measure.Measure{Dim: 4, Coords: []float64{1, 2, 3, 4}, Masses: []float64{1}}
	plans = []transport.Plan{
		{From: []int{0, 1}, To: []int{2, 0}, Mass: []float64{0.25, 0.75}},
		{From: []int{0}, To: []int{0}, Mass: []float64{1}},
	}
)

const plyProperties = "property double x\nproperty double y\nproperty double z\n"

var downloads = map[string]struct {
	write func(io.Writer) error
	want  string
}{
	"json": {
		func(w io.Writer) error { return export.MeasureJSON(w, plane) },
		`{"points":[[0.1,-2],[1e-20,0.3333333333333333]],"masses":[0.25,0.75]}` + "\n",
	},
	"csv": {
		func(w io.Writer) error { return export.MeasureCSV(w, plane) },
		"x,y,mass\n0.1,-2,0.25\n1e-20,0.3333333333333333,0.75\n",
	},
	"wide csv": {
		func(w io.Writer) error { return export.MeasureCSV(w, wide) },
		"x0,x1,x2,x3,mass\n1,2,3,4,1\n",
	},
	"ply": {
		func(w io.Writer) error { return export.MeasurePLY(w, plane) },
		"ply\nformat ascii 1.0\ncomment dimension 2\nelement vertex 2\n" + plyProperties +
			"property double mass\nend_header\n0.1 -2 0 0.25\n1e-20 0.3333333333333333 0 0.75\n",
	},
	"wide ply": {
		func(w io.Writer) error { return export.MeasurePLY(w, wide) },
		"ply\nformat ascii 1.0\ncomment dimension 4\nelement vertex 1\n" + plyProperties +
			"property double x3\nproperty double mass\nend_header\n1 2 3 4 1\n",
	},
	"plans json": {
		func(w io.Writer) error { return export.PlansJSON(w, task.PlansOf(plans)) },
		`{"plans":[{"from":[0,1],"to":[2,0],"mass":[0.25,0.75]},{"from":[0],"to":[0],"mass":[1]}]}` + "\n",
	},
	"plans csv": {
		func(w io.Writer) error { return export.PlansCSV(w, task.PlansOf(plans)) },
		"input,from,to,mass\n0,0,2,0.25\n0,1,0,0.75\n1,0,0,1\n",
	},
}

func TestDownloads(t *testing.T) {
	for name, d := range downloads {
		var got strings.Builder
		if err := d.write(&got); err != nil || got.String() != d.want {
			t.Errorf("%s: wrote %q, %v; want %q", name, got.String(), err, d.want)
		}
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestAFailedWriteIsReported(t *testing.T) {
	for name, d := range downloads {
		if err := d.write(closedPipe{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v, want the writer's error", name, err)
		}
	}
}

func TestNPYHasAnAtomToARow(t *testing.T) {
	var file bytes.Buffer
	if err := export.MeasureNPY(&file, plane); err != nil {
		t.Fatal(err)
	}
	values, err := binary.Append(nil, binary.LittleEndian, []float64{0.1, -2, 0.25, 1e-20, 1.0 / 3, 0.75})
	if err != nil {
		t.Fatal(err)
	}
	header, found := bytes.CutSuffix(file.Bytes(), values)
	if !found || !bytes.Contains(header, []byte("'descr': '<f8', 'fortran_order': False, 'shape': (2, 3)")) {
		t.Errorf("wrote %q", file.Bytes())
	}
}
