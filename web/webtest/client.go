package webtest

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/task"
)

// JobsPath is where the API keeps its jobs.
const JobsPath = "/api/v1/jobs"

// Client calls a server, and fails the test if it cannot.
type Client struct {
	T   testing.TB
	URL string
}

// Body is the body of a request.
type Body struct {
	Type string
	Data []byte
}

// JSON returns a body of JSON text.
func JSON(text string) Body { return Body{"application/json", []byte(text)} }

// Part is a field of a form, or a file if it has a FileName.
type Part struct{ Field, FileName, Data string }

// Multipart returns a form.
func Multipart(parts ...Part) Body {
	var data bytes.Buffer
	form := multipart.NewWriter(&data)
	// A Buffer takes every write.
	for _, part := range parts {
		if part.FileName == "" {
			_ = form.WriteField(part.Field, part.Data)
			continue
		}
		file, _ := form.CreateFormFile(part.Field, part.FileName)
		_, _ = io.WriteString(file, part.Data)
	}
	_ = form.Close()
	return Body{form.FormDataContentType(), data.Bytes()}
}

// Answer is a whole response.
type Answer struct {
	Status int
	Header http.Header
	Body   []byte
}

var noRedirects = &http.Client{
	Transport:     &http.Transport{MaxIdleConnsPerHost: 64},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// CloseIdle closes the connections that earlier requests left open.
func CloseIdle() { noRedirects.CloseIdleConnections() }

// Try sends a request. Headers are names and values in turn.
func (c Client) Try(method, path string, body Body, headers ...string) (Answer, error) {
	request, err := http.NewRequestWithContext(c.T.Context(), method, c.URL+path, bytes.NewReader(body.Data))
	if err != nil {
		return Answer{}, err
	}
	if body.Type != "" {
		request.Header.Set("Content-Type", body.Type)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := noRedirects.Do(request)
	if err != nil {
		return Answer{}, err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if response.Header.Get("Content-Type") == "application/json" && strings.HasPrefix(path, "/api/") {
		c.checkNulls(path, data)
	}
	return Answer{response.StatusCode, response.Header, data}, err
}

// nullable lists the fields that the OpenAPI document allows to be null. No list is among them.
var nullable = []string{"error", "best", "objective", "gap", "t", "guarantee", "next"}

func (c Client) checkNulls(path string, body []byte) {
	pieces := bytes.Split(body, []byte(`":null`))
	for _, piece := range pieces[:len(pieces)-1] {
		if field := string(piece[bytes.LastIndexByte(piece, '"')+1:]); !slices.Contains(nullable, field) {
			c.T.Errorf("%s: %s is null, which the OpenAPI document rules out", path, field)
		}
	}
}

// Do is Try for a request that must get the given status.
func (c Client) Do(status int, method, path string, body Body, headers ...string) Answer {
	c.T.Helper()
	answer, err := c.Try(method, path, body, headers...)
	if err != nil {
		c.T.Fatal(err)
	}
	if answer.Status != status {
		c.T.Fatalf("%s %s: status %d, want %d: %.500s", method, path, answer.Status, status, answer.Body)
	}
	return answer
}

// Get fetches a path that must exist.
func (c Client) Get(path string, headers ...string) Answer {
	c.T.Helper()
	return c.Do(http.StatusOK, http.MethodGet, path, Body{}, headers...)
}

// Decode reads an answer's JSON.
func Decode[T any](t testing.TB, answer Answer) T {
	t.Helper()
	var value T
	if err := json.Unmarshal(answer.Body, &value); err != nil {
		t.Fatalf("%v: %.500s", err, answer.Body)
	}
	return value
}

// Submit starts a job.
func (c Client) Submit(body Body, headers ...string) *task.Job {
	c.T.Helper()
	return Decode[*task.Job](c.T, c.Do(http.StatusAccepted, http.MethodPost, JobsPath, body, headers...))
}

// Job returns a job as it is.
func (c Client) Job(id string) *task.Job {
	c.T.Helper()
	return Decode[*task.Job](c.T, c.Get(JobsPath+"/"+id))
}

// Result waits for a job that must succeed.
func (c Client) Result(id string) *task.Job {
	c.T.Helper()
	answer := c.Get(JobsPath + "/" + id + "?wait=300")
	job := Decode[*task.Job](c.T, answer)
	if job.Status != task.Succeeded {
		c.T.Fatalf("the job did not succeed: %.500s", answer.Body)
	}
	return job
}

// Solve starts a job that must succeed, and waits for it.
func (c Client) Solve(body Body) *task.Job {
	c.T.Helper()
	return c.Result(c.Submit(body).ID)
}
