package pages_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// BenchmarkPagesDuringASolve reports how long pages and pictures take while a job uses every core.
func BenchmarkPagesDuringASolve(b *testing.B) {
	server := webtest.Start(b)
	start := func(settings string) *task.Job {
		return webtest.Decode[*task.Job](b,
			server.Do(http.StatusAccepted, http.MethodPost, "/api/v1/demos/mnist?"+settings, webtest.Body{}))
	}
	finished := server.Result(start("").ID)
	running := start("count=200&t=2,3,4&tolerance=1e-9&time_limit=3600")
	storetest.Eventually(b, "the job has a picture", func() bool {
		job := server.Job(running.ID)
		return job.Ended() || job.Progress != nil && job.Progress.PictureVersion > 0
	})
	for _, page := range []struct{ name, path string }{
		{"home", "/"},
		{"jobs", "/jobs"},
		{"running", "/jobs/" + running.ID},
		{"finished", "/jobs/" + finished.ID},
		{"picture", webtest.JobsPath + "/" + finished.ID + "/barycenter.png?size=1024"},
	} {
		b.Run(page.name, func(b *testing.B) {
			client := webtest.Client{T: b, URL: server.URL}
			var milliseconds []float64
			for b.Loop() {
				// Back-to-back requests would keep a core awake for themselves, as a person's do not.
				time.Sleep(20 * time.Millisecond)
				began := time.Now()
				client.Get(page.path)
				milliseconds = append(milliseconds, 1000*time.Since(began).Seconds())
			}
			if status := client.Job(running.ID).Status; status != task.Running {
				b.Fatalf("the job that should load the cores is %s", status)
			}
			slices.Sort(milliseconds)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(stat.Quantile(0.5, stat.Empirical, milliseconds, nil), "median-ms")
			b.ReportMetric(stat.Quantile(0.95, stat.Empirical, milliseconds, nil), "p95-ms")
		})
	}
}
