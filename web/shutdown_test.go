package web_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestShutdownEndsWaitsAndLetsAnUploadFinish(t *testing.T) {
	t.Parallel()
	data := "--data=" + t.TempDir()
	server := webtest.Start(t, data, "--workers=0")
	send := func(format string, args ...any) (net.Conn, func(int) (http.Header, io.Reader)) {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(server.URL, "http://"))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { connection.Close() })
		fmt.Fprintf(connection, format, args...)
		answers := bufio.NewReader(connection)
		return connection, func(status int) (http.Header, io.Reader) {
			t.Helper()
			response, err := http.ReadResponse(answers, nil)
			if err != nil || response.StatusCode != status {
				t.Fatalf("%+v, %v; want %d", response, err, status)
			}
			t.Cleanup(func() { response.Body.Close() })
			return response.Header, response.Body
		}
	}
	_, stream := send("GET %s/events HTTP/1.1\r\nHost: localhost\r\n\r\n", jobPath(server.Submit(twoPoints("")).ID))
	_, events := stream(http.StatusOK)
	form := webtest.Multipart(file("a.csv", "0,1\n2,3\n"))
	const headers = "POST %s HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n" +
		"Content-Type: %s\r\nContent-Length: %d\r\n\r\n"
	upload, answer := send(headers, jobsPath, form.Type, len(form.Data))
	answer(http.StatusContinue)

	go server.Stop()
	if _, err := io.ReadAll(events); err != nil {
		t.Errorf("the stream was cut, not ended: %v", err)
	}
	if _, err := upload.Write(form.Data); err != nil {
		t.Fatal(err)
	}
	accepted, _ := answer(http.StatusAccepted)
	server.Stop()
	job := webtest.Decode[task.Job](t, webtest.Start(t, data).Get(accepted.Get("Location")+"?wait=60"))
	if job.Status != task.Succeeded {
		t.Errorf("job %+v", job)
	}
}
