package releasetest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/web/webtest"
)

// recordData has the released binary fill a database, and saves that with everything that it serves from it.
func recordData(t *testing.T, db storetest.Database) {
	c, stop := startRelease(t, db.Flag())
	ids := map[string]string{}
	for name, body := range finishedJobs() {
		ids[name] = submit(c, body)
		if got := await(c, ids[name], 60); (got.Status == "failed") != (name == "failed") {
			t.Fatalf("%s is %s", name, got.Status)
		}
	}
	startSlow := func(name string) {
		ids[name] = submit(c,
			clouds(name, 8, 25, `"method": "subset-enumeration", "t": [1, 3], "tolerance": 1e-9, "time_limit": 2`))
		storetest.Eventually(t, "a run has finished", func() bool { return len(await(c, ids[name], 0).Runs) > 0 })
	}
	cancel := func(name string) {
		c.Do(http.StatusOK, http.MethodPost, webtest.JobsPath+"/"+ids[name]+"/cancel", webtest.Body{})
		if got := await(c, ids[name], 60); got.Status != "cancelled" {
			t.Fatalf("%s is %s", name, got.Status)
		}
	}
	startSlow("cancelled")
	cancel("cancelled")
	startSlow("interrupted")
	stop()

	c, stop = startRelease(t, db.Flag(), "--workers=0")
	if got := await(c, ids["interrupted"], 0); got.Status != "queued" {
		t.Fatalf("the interrupted job is %s", got.Status)
	}
	ids["never started"] = submit(c, clouds("never started", 2, 3, `"cost": "w1"`))
	cancel("never started")
	ids["queued"] = submit(c, webtest.JSON(translates), "Idempotency-Key", idempotencyKey)
	newest().save(t, engineOf(db)+"-served.json.gz",
		must(json.Marshal(recording{IDs: ids, Answers: fetchEverything(c, ids)})))
	stop()

	if db.URL == "" {
		newest().save(t, "sqlite.db.gz", must(os.ReadFile(filepath.Join(db.Folder, "barycenter.db"))))
		return
	}
	dump := must(exec.CommandContext(t.Context(), "pg_dump", "--inserts", "--no-owner", db.URL).Output())
	// Lines that start with a backslash are for psql alone.
	newest().save(t, "postgres.sql.gz", regexp.MustCompile(`(?m)^\\.*\n`).ReplaceAll(dump, nil))
}

func startRelease(t *testing.T, flags ...string) (c webtest.Client, stop func()) {
	log := webtest.NewLog()
	exited := make(chan struct{})
	command := exec.CommandContext(t.Context(), *record, append([]string{"serve", "--addr=127.0.0.1:0"}, flags...)...)
	command.Stderr = log
	check(t, command.Start())
	go func() {
		_ = command.Wait()
		close(exited)
	}()
	return webtest.Client{T: t, URL: log.AwaitReady(t, exited)}, func() {
		check(t, command.Process.Signal(os.Interrupt))
		<-exited
	}
}

func finishedJobs() map[string]webtest.Body {
	field := func(name, value string) webtest.Part { return webtest.Part{Field: name, Data: value} }
	black, red, blue := color.Black, color.RGBA{200, 30, 30, 255}, color.RGBA{20, 60, 220, 255}
	return map[string]webtest.Body{
		"barycenter": clouds("Größe <b>&</b> 重心", 3, 5,
			`"weights": [1, 2, 3], "method": "multiset-enumeration", "t": [1, 2],
			"refine": true, "compare": ["multiset-sampling:1", "exact:w1"]`),
		"sparse":    clouds("sparse", 3, 4, `"max_atoms": 2`),
		"distances": clouds("distances", 4, 6, `"kind": "distances"`),
		"failed":    clouds("failed", 12, 30, `"kind": "distances", "time_limit": 1e-6`),
		"grey":      webtest.Multipart(square("files", 1, black), square("files", 4, black)),
		"colour": webtest.Multipart(square("files", 0, red), square("files", 5, blue), field("image_mode", "color"),
			field("max_side", "4")),
		"interpolation": webtest.Multipart(square("files", 0, black), square("files", 5, black),
			field("kind", "interpolation"), field("steps", "3")),
		"classification": webtest.Multipart(square("files", 0, black), square("files", 1, black),
			square("files", 4, black),
			square("files", 5, black), square("tests", 2, black), square("tests", 3, black),
			field("kind", "classification"), field("labels", "up,up,down,down"), field("test_labels", "up,up")),
		"table": webtest.Multipart(webtest.Part{Field: "files", FileName: "cloud.csv",
			Data: "measure,x,y,z,mass\na,0,0,1,1\na,1,0,0.5,2\nb,2,1,0,1\nb,0.1,3,1,1\n"}),
		"clustering": clouds("clustering", 6, 5, `"kind": "clustering", "clusters": 2`),
		"pair":       clouds("pair", 2, 7, `"kind": "distances", "cost": "euclidean"`),
		// Its plans have more than one block, and lie in pieces.
		"full size": webtest.Multipart(
			file("wide.png", filetest.GreyPNG(1024, 1024, filetest.Ellipse(300, 400, 110, 60))),
			file("tall.png", filetest.GreyPNG(1024, 1024, filetest.Ellipse(700, 600, 60, 110)))),
		// It ends at the grid's coarsest level, whose cells reach past the image.
		"stopped image": webtest.Multipart(
			file("wide.png", filetest.GreyPNG(320, 240, filetest.Ellipse(30, 30, 90, 50))),
			file("tall.png", filetest.GreyPNG(320, 240, filetest.Ellipse(30, 30, 50, 90))),
			field("method", "grid"), field("max_side", "320"), field("time_limit", "1e-6")),
		"volume": webtest.Multipart(
			file("small.nii",
				filetest.Volume{Side: 10, Step: 2, Unit: filetest.Millimetres, Value: filetest.Ball(3, 2)}.NIfTI()),
			file("large.nii",
				filetest.Volume{Side: 10, Step: 2, Unit: filetest.Millimetres, Value: filetest.Ball(5, 3)}.NIfTI())),
		"cost matrix": webtest.JSON(`{"name": "cost matrix", "cost_matrix": [[0, 1, 4], [2, 0, 1], [5, 1, 0]],
			"measures": [{"masses": [3, 1, 0]}, {"masses": [0, 1, 2]}]}`),
		"histogram": webtest.Multipart(
			file("young.csv", "age,count\n20,4\n30,1\n40,0\n"), file("old.csv", "age,count\n20,0\n30,2\n40,5\n"),
			field("standardize", "true")),
		"places": webtest.Multipart(
			file("france.csv", "lon,lat\n2.35,48.86\n5.37,43.3\n"),
			file("italy.csv", "lon,lat\n12.5,41.9\n9.19,45.46\n"), field("cost", "geographic")),
	}
}

func file(name, data string) webtest.Part {
	return webtest.Part{Field: "files", FileName: name, Data: data}
}

// clouds is a request of random points in the plane.
func clouds(name string, measures, atoms int, options string) webtest.Body {
	random := rand.New(rand.NewPCG(1, uint64(atoms)))
	var all []string
	for range measures {
		points := make([][2]float64, atoms)
		masses := make([]int, atoms)
		for i := range points {
			points[i] = [2]float64{float64(random.IntN(1000)) / 100, float64(random.IntN(1000)) / 100}
			masses[i] = 1 + random.IntN(9)
		}
		all = append(all,
			fmt.Sprintf(`{"points": %s, "masses": %s}`, must(json.Marshal(points)), must(json.Marshal(masses))))
	}
	return webtest.JSON(fmt.Sprintf(`{"name": %q, "measures": [%s], %s}`, name, strings.Join(all, ","), options))
}

// square is a picture of a square on white paper, some way down the diagonal.
func square(field string, offset int, ink color.Color) webtest.Part {
	picture := image.NewRGBA(image.Rect(0, 0, 8, 8))
	for i := range 64 {
		picture.Set(i%8, i/8, color.White)
	}
	for i := range 9 {
		picture.Set(offset+i%3, offset+i/3, ink)
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // A Buffer takes every write.
	return webtest.Part{Field: field, FileName: fmt.Sprintf("square-%d.png", offset), Data: file.String()}
}

// fetchEverything returns each answer that is no error.
func fetchEverything(c webtest.Client, ids map[string]string) (answers []answer) {
	fetch := func(path string) bool {
		got := must(c.Try(http.MethodGet, path, webtest.Body{}))
		kept := answer{Path: path, Type: got.Header.Get("Content-Type"), Status: got.Status}
		if strings.Contains(path, "/jobs") && !strings.HasPrefix(kept.Type, "image/") &&
			!strings.HasPrefix(kept.Type, "text/html") {
			kept.Body = got.Body
		}
		// A job's own JSON may gain fields, so it is kept whole.
		const longestKept = 16 << 10
		if isDownload := got.Header.Get("Content-Disposition") != ""; isDownload && len(kept.Body) > longestKept {
			kept.Body, kept.Digest = nil, digestOf(got.Body)
		}
		if got.Status < http.StatusBadRequest {
			answers = append(answers, kept)
		}
		return got.Status < http.StatusBadRequest
	}
	fetchEach := func(format string) {
		i := 0
		for fetch(fmt.Sprintf(format, i)) {
			i++
		}
	}
	for path := range strings.FieldsSeq(`/ /new /jobs /methods /docs /openapi.json /healthz /favicon.ico
		/api/v1/demos /api/v1/jobs /api/v1/jobs?limit=3`) {
		fetch(path)
	}
	for _, name := range slices.Sorted(maps.Keys(ids)) {
		page, api := "/jobs/"+ids[name], webtest.JobsPath+"/"+ids[name]
		for _, path := range []string{"", "/again", "/delete", "/inputs.json", "/tests.json"} {
			fetch(page + path)
		}
		fetch(api)
		if await(c, ids[name], 0).Status != "queued" {
			fetch(api + "/events")
		}
		for file := range strings.FieldsSeq(`barycenter.json barycenter.csv barycenter.npy barycenter.ply
			plans.json plans.csv plans.npy density.npy density.csv density.nii.gz mapped/0.csv mapped/1.csv`) {
			fetch(api + "/" + file)
			fetchEach(api + "/" + file + "?run=%d")
		}
		for format := range strings.FieldsSeq(`json csv npy ply`) {
			fetchEach(api + "/inputs/%d." + format)
			fetchEach(api + "/tests/%d." + format)
		}
		for file := range strings.FieldsSeq(`matrix.csv predictions.csv confusion.csv assignments.csv cost_matrix.npy
			barycenter.csv?names=true density.csv?names=true mapped/0.csv?names=true inputs/0.csv?names=true
			barycenter.svg objective.svg gap.svg convergence.svg rounds.svg matrix.svg confusion.svg`) {
			fetch(api + "/" + file)
		}
		for picture := range strings.FieldsSeq(`barycenter.png live.png thumbnail.png inputs/0.png tests/0.png
			average.png transport/0.png interpolation.png interpolation.gif objective.png convergence.png
			matrix.png confusion.png
			barycenter-colorbar.png average-colorbar.png marginals.png gap.png rounds.png`) {
			fetch(api + "/" + picture + "?size=128")
		}
	}
	return answers
}
