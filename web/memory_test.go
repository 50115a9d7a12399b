//go:build linux

package web_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"html"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// largestJobs has a job of each kind with as many inputs as the default limits take, and with images of the largest
// size.
func largestJobs() []webtest.Body {
	classification := request{clouds(2, 2000, 1, 2), task.Options{Kind: task.KindClassification}}
	tests := clouds(3, 8000, 1, 2)
	for i := range tests {
		tests[i].Label = fmt.Sprint("class ", i%2000)
		classification.Measures[i%2000].Label = tests[i].Label
	}
	return []webtest.Body{
		distances(mostMatrixSide),
		request{clouds(1, 10_000, 2, 2), task.Options{TimeLimit: 60}}.body(),
		webtest.JSON(strings.TrimSuffix(string(classification.body().Data), "}") + `, "tests": ` +
			string(must(json.Marshal(tests))) + "}"),
		request{clouds(1, 10_000, 2, 2), task.Options{Kind: task.KindClustering, Clusters: 200, TimeLimit: 60}}.body(),
		images(2048),
		images(2048, field("kind", "interpolation"), field("steps", "5")),
		images(2048, field("kind", "distances"), field("target_gap", "0.01")),
	}
}

// mostMatrixSide is the default limit on the measures of a job of distances.
const mostMatrixSide = 2000

func distances(measures int) webtest.Body {
	return request{clouds(1, measures, 1, 2), task.Options{Kind: task.KindDistances}}.body()
}

// BenchmarkLargestJobsUnderAMemoryCap has clients fetch all that the jobs' pages link to, for -benchtime.
func BenchmarkLargestJobsUnderAMemoryCap(b *testing.B) {
	for name, database := range map[string]func(testing.TB) storetest.Database{
		"sqlite": storetest.SQLite, "postgres": storetest.Postgres,
	} {
		b.Run(name, func(b *testing.B) {
			server := spawn(b, []string{dataLimit + "=" + *memoryCap}, "serve",
				cmp.Or(*keptDatabase, database(b).Flag()))
			links := solveAndList(server, largestJobs()...)
			b.Logf("%d links, and a peak of %s after the solves", len(links), server.peak())
			var times []time.Duration
			stop := server.crowd(links, math.MaxInt64)
			for b.Loop() {
				start := time.Now()
				server.Get("/jobs")
				times = append(times, time.Since(start))
				time.Sleep(50 * time.Millisecond)
			}
			slices.Sort(times)
			b.Logf("statuses %v, and a peak of %s; "+
				"/jobs took %v at the median, %v at the 95th percentile, and %v at most",
				stop(true), server.peak(), times[len(times)/2], times[len(times)*95/100], times[len(times)-1])
		})
	}
}

var (
	memoryCap    = flag.String("cap", "2147483648", "the bytes that the server of the largest jobs may have")
	keptDatabase = flag.String("database", "",
		"--data=DIR or --database=URL, to keep the largest jobs for the next run")
)

func TestTheLargestMatrixIsServedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	if racetest.IsOn() {
		t.Skip("the race detector needs more memory than the cap")
	}
	server := spawn(t, []string{dataLimit + "=" + fmt.Sprint(400<<20), "GOMAXPROCS=2"}, "serve",
		storetest.SQLite(t).Flag())
	links := solveAndList(server, distances(shortOrLong(500, mostMatrixSide)))
	links = slices.DeleteFunc(links, func(link string) bool {
		return !strings.Contains(link, "thumbnail") && strings.Contains(link, "/api/")
	})
	server.crowd(links, 3*clients)(false)
	server.Get("/healthz")
}

// solveAndList returns what the list of jobs and the jobs' pages link to, and each job in the API.
func solveAndList(server *process, requests ...webtest.Body) []string {
	pages, links := []string{"/jobs"}, []string{jobsPath}
	for i, body := range requests {
		// Only the pages are small enough to poll.
		answer := server.Do(http.StatusAccepted, post, jobsPath, body, "Idempotency-Key", fmt.Sprint(i))
		id := strings.TrimPrefix(answer.Header.Get("Location"), jobsPath+"/")
		var page []byte
		storetest.Within(server.T, 10*time.Minute, "the job ends", func() bool {
			time.Sleep(200 * time.Millisecond)
			page = server.Get("/jobs/" + id).Body
			return !bytes.Contains(page, []byte("data-events"))
		})
		if !bytes.Contains(page, []byte("Finished")) {
			server.T.Fatalf("the job did not succeed:\n%s", server.log)
		}
		pages = append(pages, "/jobs/"+id)
		links = append(links, jobPath(id)+"/events")
	}
	link := regexp.MustCompile(`(?:src|href)="(/(?:api/v1/)?jobs[^"#]*)`)
	index := regexp.MustCompile(`/\d+\.|=\d+`)
	for _, page := range pages {
		for _, match := range link.FindAllStringSubmatch(string(server.Get(page).Body), -1) {
			// Of links that differ in a number, one is enough.
			found := html.UnescapeString(match[1])
			isAlike := func(known string) bool {
				return index.ReplaceAllString(known, "") == index.ReplaceAllString(found, "")
			}
			if !slices.ContainsFunc(links, isAlike) {
				links = append(links, found)
			}
		}
	}
	return links
}

const clients = 20

// crowd has clients fetch so many of the links, in a random order.
// End waits for them, or stops them, and counts the statuses.
func (p *process) crowd(links []string, requests int64) (end func(now bool) map[int]int) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
	ctx, cancel := context.WithCancel(p.T.Context())
	var next atomic.Int64
	var group sync.WaitGroup
	var mutex sync.Mutex
	statuses := map[int]int{}
	for range clients {
		group.Go(func() {
			for n := next.Add(1); n <= requests; n = next.Add(1) {
				link := links[n%int64(len(links))]
				status, err := drain(ctx, p.URL+link)
				if ctx.Err() != nil {
					return
				}
				if err != nil || status != http.StatusOK && status != http.StatusTooManyRequests {
					log := p.log.String()
					p.T.Errorf("%s: %d, %v; the log has:\n%.600s",
						link, status, err, log[max(strings.Index(log, "fatal error"), 0):])
					return
				}
				mutex.Lock()
				statuses[status]++
				mutex.Unlock()
			}
		})
	}
	return func(now bool) map[int]int {
		defer cancel()
		if now {
			cancel()
		}
		group.Wait()
		return statuses
	}
}

func drain(ctx context.Context, url string) (status int, err error) {
	response, err := http.DefaultClient.Do(must(http.NewRequestWithContext(ctx, get, url, nil)))
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	return response.StatusCode, err
}

// peak returns the most memory that the process has held.
func (p *process) peak() string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid))
	return strings.Join(strings.Fields(regexp.MustCompile(`VmHWM:.*`).FindString(string(status))), " ")
}
