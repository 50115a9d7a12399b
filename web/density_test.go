package web_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web"
	"github.com/barycenter/barycenter/web/webtest"
)

// arrayOf checks an NPY file's shape, and returns its numbers.
func arrayOf(t *testing.T, file, shape string) []float64 {
	t.Helper()
	header, data, _ := strings.Cut(file[12:], "\n")
	if start := len(file) - len(data); start%64 != 0 {
		t.Errorf("the numbers start at byte %d, which is no multiple of 64", start)
	}
	numbers := make([]float64, len(data)/8)
	_, err := binary.Decode([]byte(data), binary.LittleEndian, numbers)
	if err != nil || !strings.Contains(header, "'shape': "+shape) {
		t.Fatalf("the header is %q, want the shape %s: %v", header, shape, err)
	}
	return numbers
}

func TestADensityHasTheInputsPixels(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	// The barycenter is one atom, at row 4.25 and column 7.5.
	job := start(server.Client, jobsPath+"?wait=60&weights=3,1&method=exact",
		webtest.Multipart(file("a.png", dot(3, 5)), file("b.png", dot(8, 15))))
	want := make([]float64, 20*20)
	want[4*20+7], want[4*20+8], want[5*20+7], want[5*20+8] = 0.375, 0.375, 0.125, 0.125
	checkNumbers(t, arrayOf(t, textOf(server.Client, job, "density.npy"), "(20, 20)"), want...)
	checkNumbers(t, numbersOf(server.Client, job, "density.csv"), want...)
	checkProblem(t, server.Do(http.StatusNotFound, get, jobPath(job.ID)+"/density.nii.gz", noBody), "NIfTI")
	cloud := jobPath(server.Solve(twoPoints("")).ID)
	checkProblem(t, server.Do(http.StatusNotFound, get, cloud+"/density.npy", noBody), "barycenter.npy")
}

func TestADensityHasTheInputsBins(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	solve := func(a, b string) (plain []float64, named string) {
		job := start(server.Client, jobsPath+"?wait=60",
			webtest.Multipart(file("a.csv", "ppm,mass\n"+a), file("b.csv", "ppm,mass\n"+b)))
		plain = numbersOf(server.Client, job, "density.csv")
		checkNumbers(t, arrayOf(t, textOf(server.Client, job, "density.npy"), fmt.Sprintf("(%d,)", len(plain))),
			plain...)
		return plain, textOf(server.Client, job, "density.csv?names=true")
	}
	// The atom lies at 4, a quarter of the way from 3 to 7.
	falling, _ := solve("9,0\n7,1\n3,0\n1,0\n", "9,0\n7,0\n3,0\n1,1\n")
	checkNumbers(t, falling, 0, 0.25, 0.75, 0)
	if _, joined := solve("7,1\n3,0\n", "1,1\n3,0\n"); joined != "ppm,mass\n1,0\n3,0.75\n7,0.25\n" {
		t.Errorf("on bins that differ: %q", joined)
	}
}

func TestADensityHasEveryBinOfACostMatrix(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	job := start(server.Client, jobsPath+"?wait=60",
		webtest.JSON(`{"measures": [{"points": [[0]]}, {"points": [[2]]}], "cost_matrix": [[0,1,4],[1,0,1],[4,1,0]]}`))
	checkNumbers(t, numbersOf(server.Client, job, "density.csv"), 0, 1, 0)
}

func TestTheCommandLineWritesResultsInTheUsersTerms(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"a.csv": "age,mass\n0,1\n1,0\n2,0\n", "b.csv": "age,mass\n0,0\n1,0\n2,1\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := func(line string, code int, words string) {
		var out bytes.Buffer
		got := web.Run(t.Context(), strings.Fields("solve a.csv b.csv "+line), &out, &out)
		if got != code || !strings.Contains(out.String(), words) {
			t.Errorf("%s: exit code %d, after %s", line, got, &out)
		}
	}
	run("--density d.csv --mapped m.csv --names -o bary.csv", 0, "W2²")
	run("--kind distances --plans p.csv", 0, "W2 is the root: 2.")
	run("--kind interpolation --steps 2 --density i.csv", 0, "")
	run("-o no.nii.gz", 1, "only NIfTI inputs")
	run("--density no.png", 1, ".npy")
	for name, want := range map[string]string{
		"d.csv": "age,mass\n0,0\n1,1\n2,0\n", "m-1.csv": "age\n\"\"\n\"\"\n1\n", "bary.csv": "age,mass\n1,1\n",
		"p.csv": "input,from,to,mass\n0,0,0,1\n", "i-1.csv": "0\n0\n1\n",
	} {
		if got, err := os.ReadFile(name); string(got) != want {
			t.Errorf("%s is %q: %v", name, got, err)
		}
	}
	if left, _ := filepath.Glob("no.*"); left != nil {
		t.Errorf("refused files are there: %v", left)
	}
}
