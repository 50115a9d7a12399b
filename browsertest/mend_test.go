package browsertest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/web/webtest"
)

// withAndWithoutScripts gives the test a function that asks for the preview, where no script does.
func withAndWithoutScripts(t *testing.T, test func(t *testing.T, b *tab, look func())) {
	for _, scripts := range []string{"on", "off"} {
		t.Run("scripts "+scripts, func(t *testing.T) {
			b := newTab(t)
			look := func() {}
			if scripts == "off" {
				b.disableScripts()
				b.expectError("status of 422")
				look = func() { b.click("#preview") }
			}
			b.open("/new")
			test(t, b, look)
		})
	}
}

func (b *tab) chooseRole(column int, role string) {
	b.t.Helper()
	selector := fmt.Sprintf("#role-%d", column)
	b.waitFor(selector, "")
	evaluate[bool](b, `(list => {
		list.focus();
		list.value = %q;
		return list.dispatchEvent(new Event("change", { bubbles: true }));
	})(document.querySelector(%q))`, role, selector)
}

func (b *tab) waitForRoles(roles string) {
	b.t.Helper()
	b.waitUntil(`[...document.querySelectorAll("#reading select")].map(list => list.value).join() === %q &&
		!document.querySelector("[aria-busy]")`, roles)
}

func TestChooseTheRolesOfColumns(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	withAndWithoutScripts(t, func(t *testing.T, b *tab, look func()) {
		b.chooseFiles("files", writeFile(t, "a.csv", []byte("mass,<i>east,north,depth\n1,3,2,7\n3,1,6,7\n")))
		look()
		b.waitForRoles("mass,coordinate,coordinate,coordinate")
		b.waitFor("#reading th", "<i>east")
		b.waitFor("#reading td", "6")

		// The column that had the masses becomes what the other was.
		b.chooseRole(1, "mass")
		look()
		b.waitFor(".entry", "masses in <i>east")
		b.waitForRoles("coordinate,mass,coordinate,coordinate")

		// The last choice counts without a preview.
		b.chooseRole(3, "ignored")
		b.click("#solve")
		b.waitForProof()
		options := b.server.Job(b.jobID()).Options
		if options.MassColumn != "<i>east" || !slices.Equal(options.Columns, []string{"mass", "north"}) {
			t.Errorf("the options are %+v", options)
		}

		b.click("#again")
		b.waitForRoles("coordinate,mass,coordinate,ignored")
		b.click(`#undo [value="columns="]`)
		b.waitUntil(`document.querySelector("#role-3").value === "coordinate"`)
	})
}

func TestARefusedTableShowsItsRows(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", writeFile(t, "a.csv", []byte("x,y\n1,2\n3,oops\n")))
	b.waitFor(".entry .mistake", "row 3")
	b.waitFor("#reading td", "oops")
	b.chooseRole(1, "ignored")
	b.waitForPreview(1)
	b.waitUntil(`document.activeElement.id === "role-1" && document.querySelector("#columns").value === "x"`)
}

func TestChooseHowImagesAreRead(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	withAndWithoutScripts(t, func(t *testing.T, b *tab, look func()) {
		b.chooseFiles("files", dotFile(t, 2))
		look()
		b.waitFor(`#reading [aria-pressed="true"]`, "Light")
		for _, mode := range []string{"color", "density"} {
			b.click(`[value="image_mode=` + mode + `"]`)
			b.waitFor(".entry", "in "+mode+" mode")
			b.waitFor(`[value="image_mode=`+mode+`"][aria-pressed="true"]`, "")
		}
		b.click("#solve")
		b.waitForProof()
		if mode := b.server.Job(b.jobID()).Inputs[0].Canvas.Mode; mode != ingest.Density {
			t.Errorf("the job was read in %s mode", mode)
		}
	})
}

// doubtfulTable has a column that may hold the masses.
const doubtfulTable = "x,y,brightness\n0,0,1\n1,2,3\n"

func TestARemedyOnTheForm(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", writeFile(t, "a.csv", []byte(doubtfulTable)))
	b.click(`.warning [value="mass_column=brightness"]`)
	b.waitFor(".entry", "masses in brightness")
	b.waitUntil(`!document.querySelector(".warning")`)
}

func TestARefusalOffersTheChoicesThatSettleIt(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", writeFile(t, "a.csv", []byte("x;y\n1.234;2.345\n")))
	b.waitFor(`.warning [value="decimal=comma"]`, "")
	b.click(`.warning [value="decimal=point"]`)
	b.waitForPreview(1)
}

func TestARemedyOnAJobsPage(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.do(chromedp.EmulateViewport(375, 700))
	table := webtest.Part{Field: "files", FileName: "a.csv", Data: doubtfulTable}
	first := b.server.Solve(webtest.Multipart(table, table, webtest.Part{Field: "weights", Data: "1,3"}))
	b.open("/jobs/" + first.ID)
	b.click(`.warning [value="mass_column=brightness"]`)
	b.waitUntil(`!location.pathname.includes(%q)`, first.ID)
	b.waitForProof()
	job := b.server.Job(b.jobID())
	if job.Inputs[1].Dimension != 2 || job.Inputs[1].Weight != 0.75 || len(job.Warnings) > 0 {
		t.Errorf("the mended job is %+v", job)
	}
	b.click("#again")
	b.waitForRoles("coordinate,coordinate,mass")
	if evaluate[bool](b, `document.documentElement.scrollWidth > 375`) {
		t.Error("the form is wider than a phone")
	}
}
