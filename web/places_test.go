package web_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web"
	"github.com/barycenter/barycenter/web/webtest"
)

const paris, parisBack = "lon,lat\n2.35,48.86\n", "latitude,longitude,mass\n48.86,2.35,1\n"

func TestPlacesAreHeadedLatitudeAndLongitude(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	const geographic = jobsPath + "?wait=60&cost=geographic"
	fromTables := start(server.Client, geographic, webtest.Multipart(file("a.csv", paris), file("b.csv", paris)))
	fromJSON := start(server.Client, geographic,
		webtest.JSON(`{"measures": [{"points": [[48.86, 2.35]]}, {"points": [[48.86, 2.35]]}]}`))
	for _, name := range []string{"barycenter.csv", "inputs/0.csv", "mapped/1.csv"} {
		for _, got := range []string{
			textOf(server.Client, fromTables, name), textOf(server.Client, fromJSON, name+"?names=true"),
		} {
			if !strings.HasPrefix(got, "latitude,longitude") {
				t.Errorf("%s is %q", name, got)
			}
		}
	}
	if got := textOf(server.Client, fromTables, "inputs/0.csv?names=true"); got != "lat,lon,mass\n48.86,2.35,1\n" {
		t.Errorf("under the table's own names: %q", got)
	}

	downloaded := file("back.csv", textOf(server.Client, fromTables, "barycenter.csv"))
	apart := start(server.Client, geographic+"&kind=distances", webtest.Multipart(file("a.csv", paris), downloaded))
	if squaredKilometres := apart.Matrix[0][1]; squaredKilometres > 1e-12 || len(apart.Warnings) > 0 {
		t.Errorf("Paris reads back %g km² away, with the warnings %q", squaredKilometres, apart.Warnings)
	}
}

func TestTheCommandLineHeadsPlacesLatitudeAndLongitude(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.csv", []byte(paris), 0o600); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	code := web.Run(t.Context(), strings.Fields("solve a.csv a.csv --cost geographic -o back.csv"), &out, &out)
	if got, _ := os.ReadFile("back.csv"); code != 0 || string(got) != parisBack {
		t.Errorf("exit code %d, and the file %q, after %s", code, got, &out)
	}
}
