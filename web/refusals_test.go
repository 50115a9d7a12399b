package web_test

import (
	"archive/zip"
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/web/webtest"
)

type refusal struct {
	body   webtest.Body
	status int
	words  string
}

// checkRefusals also checks that they leave no job and no temporary file.
func checkRefusals(t *testing.T, server *webtest.Server, refusals map[string]refusal) {
	t.Helper()
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	for name, r := range refusals {
		t.Run(name, func(t *testing.T) {
			for _, path := range []string{jobsPath, "/api/v1/estimates"} {
				checkProblem(t, webtest.Client{T: t, URL: server.URL}.Do(r.status, post, path, r.body), r.words)
			}
		})
	}
	if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 || len(listJobs(server.Client, "").Jobs) > 0 {
		t.Errorf("a job or a file is left: %v, %v", left, err)
	}
}

func measures(text string) webtest.Body { return webtest.JSON(`{"measures": [` + text + `]}`) }

func TestWrongRequests(t *testing.T) {
	cutOff := webtest.Multipart(file("a.csv", "0,1\n2,3\n"))
	cutOff.Data = cutOff.Data[:len(cutOff.Data)-70]
	checkRefusals(t, webtest.Start(t), map[string]refusal{
		"no body":          {noBody, 422, "no measures"},
		"no measures":      {measures(""), 422, "no measures"},
		"no points":        {measures(`{"points": []}`), 422, "measures[0]"},
		"mixed dimensions": {measures(`{"points": [[0]]}, {"points": [[0, 1]]}`), 422, "dimension"},
		"negative mass":    {measures(`{"points": [[0], [1]], "masses": [2, -1]}`), 422, "negative"},
		"huge coordinate":  {measures(`{"points": [[1e200]]}`), 422, "1e+200"},
		"negative weight":  {twoPoints(`, "weights": [1, -1]`), 422, "weights"},
		"zero weights":     {twoPoints(`, "weights": [0, 0]`), 422, "weights"},
		"too few weights":  {twoPoints(`, "weights": [1]`), 422, "1 weights for 2"},
		"unequal subset":   {twoPoints(`, "method": "subset-sampling", "weights": [1, 2]`), 422, "equal"},
		"t above k":        {twoPoints(`, "method": "subset-enumeration", "t": [3]`), 422, "t: "},
		"wrong cost":       {twoPoints(`, "method": "hybrid", "cost": "w1"`), 422, "subspace"},
		"unknown method":   {twoPoints(`, "method": "sinkhorn"`), 422, "subset-enumeration"},
		"negative option":  {twoPoints(`, "repeats": -1`), 422, "repeats"},
		"long time":        {twoPoints(`, "time_limit": 1e300`), 422, "time_limit"},
		"long name":        {twoPoints(`, "name": "` + strings.Repeat("é", 201) + `"`), 422, "name"},
		"stray tests":      {twoPoints(`, "tests": [{"points": [[0]]}]`), 422, "classification"},
		"no labels":        {twoPoints(`, "kind": "classification"`), 422, "no label"},
		"wrong comparison": {
			twoPoints(`, "compare": ["subset-sampling:9"]`), 422, `compare: in "subset-sampling:9"`,
		},
		"too many candidates": {
			request{clouds(1, 10, 100, 3), task.Options{Method: solver.SubsetEnumeration, T: []int{8}}}.body(), 422,
			"candidates",
		},
		"broken JSON": {webtest.JSON(`{"measures": [}`), 400, "line 1"},
		"JSON as curl -d sends it": {webtest.Body{
			Type: "application/x-www-form-urlencoded", Data: []byte(`{"name": "a=b", "t": [0.5]}`),
		}, 422, "t[0]"},
		"a bare image": {webtest.Body{Type: "image/png", Data: []byte(dot(1, 1))}, 415, "multipart"},
		"NaN in a form": {
			webtest.Multipart(file("a.csv", "0,1\n2,3\n"), field("tolerance", "NaN")), 422, "tolerance",
		},
		"a bad cell": {webtest.Multipart(file("a.csv", "x,y\n0,1\n2,oops\n")), 422, "a.csv, row 3"},
		"a misnamed part": {
			webtest.Multipart(webtest.Part{Field: "file", FileName: "a.png", Data: dot(1, 1)}), 422, "named files",
		},
		"a cut-off form": {cutOff, 400, "cut off"},
	})
}

func TestTheOperatorSetsTheLimits(t *testing.T) {
	t.Setenv("BARYCENTER_MAX_DIMENSION", "2")
	server := webtest.Start(t, "--max-request-size=20kB", "--max-files=3", "--max-unpacked-size=30kB",
		"--max-pixels=399", "--max-image-side=200", "--max-json-depth=6", "--max-measures=4", "--max-input-atoms=50",
		"--max-coordinate=10", "--max-candidates=20", "--max-time-limit=1m", "--max-matrix-side=1")
	var archive bytes.Buffer
	zipper := zip.NewWriter(&archive)
	member, _ := zipper.Create("a.csv")
	fmt.Fprint(member, strings.Repeat("0,1\n", 10_000))
	zipper.Close()
	point := file("a.csv", "x,y\n0,1\n")
	checkRefusals(t, server, map[string]refusal{
		"request":    {webtest.Multipart(file("a.csv", strings.Repeat("0,1\n", 6000))), 413, "larger than the limit"},
		"files":      {webtest.Multipart(point, point, point, point), 413, "3 files"},
		"unpacked":   {webtest.Multipart(file("a.zip", archive.String())), 413, "unpack"},
		"pixels":     {webtest.Multipart(file("a.png", dot(1, 1))), 413, "399 pixels"},
		"side":       {twoPoints(`, "max_side": 201`), 422, "200"},
		"depth":      {measures("[[[[[[0]]]]]]"), 413, "nested"},
		"measures":   {request{Measures: clouds(1, 5, 1, 1)}.body(), 413, "4 measures"},
		"atoms":      {request{Measures: clouds(1, 2, 26, 1)}.body(), 413, "50 atoms"},
		"dimension":  {request{Measures: clouds(1, 2, 1, 3)}.body(), 413, "limit is 2"},
		"coordinate": {measures(`{"points": [[11]]}`), 422, "at most 10"},
		"candidates": {
			request{clouds(1, 2, 5, 2), task.Options{Method: solver.SubsetEnumeration, T: []int{2}}}.body(), 422, "20",
		},
		"matrix": {twoPoints(`, "kind": "distances"`), 413, "may have 1 measures"},
		"labels": {twoPoints(`, "kind": "classification", "labels": ["a", "b"]`), 413, "there are 2"},
		"time":   {twoPoints(`, "time_limit": 61`), 422, "limit of 60"},
	})

	// A body of unknown length is cut off where it passes the limit.
	chunk := strings.Repeat(" ", 30_000)
	status := sendRaw(t, server,
		fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n", len(chunk), chunk))
	if status != http.StatusRequestEntityTooLarge {
		t.Errorf("a chunked body gets %d", status)
	}
}

func dial(t *testing.T, server *webtest.Server, text string) net.Conn {
	t.Helper()
	connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(server.URL, "http://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { connection.Close() })
	fmt.Fprint(connection, "POST "+jobsPath+" HTTP/1.1\r\nHost: localhost\r\n"+text)
	return connection
}

// sendRaw sends the rest of a request for a job, from its last headers on, and returns the answer's status.
func sendRaw(t *testing.T, server *webtest.Server, text string) int {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(dial(t, server, text)), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode
}

func TestSlowClientsTimeOutButWaitsDoNot(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--client-timeout=500ms", "--workers=0")
	if status := sendRaw(t, server, "Content-Length: 100\r\n\r\n{"); status != http.StatusRequestTimeout {
		t.Errorf("a body that stalls gets %d", status)
	}
	answer, err := io.ReadAll(dial(t, server, "X-Unfinished: "))
	if err != nil || bytes.Contains(answer, []byte("200 OK")) {
		t.Errorf("headers that stall get %q, %v", answer, err)
	}
	job := webtest.Decode[task.Job](t, server.Get(jobPath(server.Submit(twoPoints("")).ID)+"?wait=1"))
	if job.Status != task.Queued {
		t.Errorf("job %+v", job)
	}
}

func TestUnknownRoutesGetProblems(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	checkProblem(t, server.Do(http.StatusNotFound, get, "/api/v2/jobs", noBody), "/docs")
	answer := server.Do(http.StatusMethodNotAllowed, http.MethodPut, jobsPath, noBody)
	if answer.Header.Get("Allow") != "GET, HEAD, POST" {
		t.Errorf("Allow: %s", answer.Header.Get("Allow"))
	}
	for _, query := range []string{"?limit=0", "?cursor=x", "/aaaaaaaaaaaaaaaaaaaaaaaaaa?wait=NaN"} {
		server.Do(http.StatusUnprocessableEntity, get, jobsPath+query, noBody)
	}
}
