package browsertest

import (
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func TestACostMatrixOutlastsTheFormsRoundTrips(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	for _, scripts := range []string{"on", "off"} {
		t.Run("scripts "+scripts, func(t *testing.T) {
			b := newTab(t)
			if scripts == "off" {
				b.disableScripts()
			}
			b.open("/new")
			b.chooseFiles("files", writeFile(t, "masses.csv", []byte("1,0,0\n0,0,1\n")))
			b.chooseFiles("cost_matrix", writeFile(t, "costs.csv", []byte("0,1,4\n1,0,1\n4,1,0\n")))
			if scripts == "off" {
				b.click("#preview")
			}
			b.waitFor("#plan", "with 2 atoms")
			for _, next := range []string{"#again", ""} {
				b.click("#solve")
				b.waitForProof()
				if job := b.server.Job(b.jobID()); job.Bins != 3 || *job.Objective != 1 {
					t.Fatalf("the objective is %v, on %d bins", *job.Objective, job.Bins)
				}
				if next != "" {
					b.click(next)
					b.waitFor("#plan", "with 2 atoms")
				}
			}
		})
	}
}

func TestDownloadedPlacesReadBackWhereTheyWere(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	const paris = `{"points": [[48.86, 2.35]]}`
	first := b.server.Solve(webtest.JSON(`{"cost": "geographic", "measures": [` + paris + `, ` + paris + `]}`))
	b.open("/jobs/" + first.ID)
	downloaded := writeFile(t, "paris.csv", b.download(`#result a[href*="barycenter.csv"]`))

	b.open("/new")
	b.chooseFiles("files", downloaded, tableFile(t, "known.csv", "latitude,longitude\n48.86,2.35\n"))
	b.click(`.warning [value="cost=geographic"]`)
	b.waitUntil(`!document.querySelector('.warning [value="cost=geographic"]')`)
	b.click("#solve")
	b.waitForProof()
	if job := b.server.Job(b.jobID()); job.Options.Cost != "geographic" || *job.Objective > 1e-12 {
		t.Errorf("under %q, Paris and its download have the objective %g", job.Options.Cost, *job.Objective)
	}
}
