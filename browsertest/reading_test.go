package browsertest

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/web/webtest"
)

func TestADividedDataSetIsClassified(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.click("input[name=kind][value=classification]")
	b.chooseFiles("files", tableFile(t, "set.zip", filetest.Zip(
		"train/low/1.csv", "x\n0", "train/high/1.csv", "x\n10", "test/high/1.csv", "x\n9")))
	b.waitFor(".entry", "To classify")
	b.click("#solve")
	b.waitFor("#result .verdict", "1 of 1 test")
}

func TestTestsInAFolderThatIsNoClassHaveNoAccuracy(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.click("input[name=kind][value=classification]")
	b.chooseFiles("files", tableFile(t, "set.zip", filetest.Zip("low/1.csv", "x\n0", "high/1.csv", "x\n10")))
	b.waitFor("#reading .warning", "nothing to classify")
	b.chooseFiles("tests", tableFile(t, "new.zip", filetest.Zip("unknown/1.csv", "x\n1", "unknown/2.csv", "x\n9")))
	b.waitForPreview(4)
	b.click("#solve")
	b.waitFor("#result .verdict", "2 tests classified")
	if page := b.text("main"); strings.Contains(page, "Accuracy") || strings.Contains(page, "nothing to classify") {
		t.Errorf("the page says: %s", page)
	}
}

func TestAClassificationWithoutTestsSaysSo(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Solve(webtest.JSON(`{"kind": "classification", "measures": [{"points": [0], "label": "a"}]}`))
	b.open("/jobs/" + job.ID)
	b.waitFor("#result .verdict", "Nothing to classify")
	b.waitFor(".warning", "train/ and test/")
}

func TestTheFormShowsTheCostThatWillRun(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	withAndWithoutScripts(t, func(t *testing.T, b *tab, look func()) {
		const remove = "#cost_matrix-list [name=remove]"
		waitForCost := func(cost string, matrices int) {
			t.Helper()
			b.waitUntil(`document.querySelector("#cost").selectedOptions[0].text === %q &&
				document.querySelectorAll(%q).length === %d &&
				!document.querySelector("[aria-busy]")`, cost, remove, matrices)
		}
		solve := func(want measure.Cost) {
			t.Helper()
			b.click("#solve")
			b.waitForProof()
			if cost := b.server.Job(b.jobID()).Runs[0].Cost; cost != want {
				t.Errorf("the job ran under %s, want %s", cost, want)
			}
		}
		costs := tableFile(t, "costs.csv", "0,1,4\n1,0,1\n4,1,0\n")
		b.chooseFiles("files", tableFile(t, "a.csv", "x,mass\n0,1\n2,1\n"))
		b.click("details:has(#cost) summary")
		b.chooseFiles("cost_matrix", costs)
		look()
		waitForCost("matrix", 1)
		b.click(remove)
		waitForCost("w2", 0)

		b.chooseFiles("cost_matrix", costs)
		look()
		waitForCost("matrix", 1)
		b.do(chromedp.Focus(chromedp.CSS("#cost")), chromedp.KeyEvent(kb.Home))
		waitForCost("w2", 1)
		b.click("#solve")
		b.waitFor("#cost_matrix-mistake", "w2 takes none")
		// A preview may have said that already. The answer to Solve is still to come then, and takes the focus.
		waitForCost("w2", 1)
		b.do(chromedp.Focus(chromedp.CSS("#cost")), chromedp.KeyEvent(kb.End))
		waitForCost("matrix", 1)
		solve(measure.Matrix)

		b.click("#again")
		waitForCost("matrix", 1)
		b.click(remove)
		waitForCost("w2", 0)
		solve(measure.W2)
	})
}

func TestEveryCorruptFileIsMarkedAtOnce(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", tableFile(t, "data.csv", "x\n1\n"))
	b.chooseFiles("files", tableFile(t, "data.csv", "x\n1\noops\n"),
		tableFile(t, "set.zip", filetest.Zip("a.png", "\x89PNG\r\n\x1a\n", "b.csv", "x\n1", "c.csv", "")))
	b.waitFor("#files-mistake", "3 files cannot be read: data.csv, set.zip/a.png, set.zip/c.csv")
	got := evaluate[[]int](b, `[...document.querySelectorAll("#files-list .mistake")]
		.map(p => p.innerText.match(/.+/g)?.length ?? 0)`)
	if want := []int{0, 1, 2}; !slices.Equal(got, want) {
		t.Errorf("the files have %v mistakes, want %v", got, want)
	}
	b.waitFor("#reading td", "oops")
}

func TestArrowKeysOnARoleLeaveTheOthersAlone(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", tableFile(t, "a.csv", "x,y,mass,measure\n1,2,3,a\n4,5,6,b\n"))
	b.waitForRoles("coordinate,coordinate,mass,measure")
	b.do(chromedp.Focus(chromedp.CSS("#role-1")))
	for _, role := range []string{"mass", "measure", "label", "ignored"} {
		b.do(chromedp.KeyEvent(kb.ArrowDown))
		b.waitForRoles("coordinate," + role + ",mass,measure")
	}
	b.do(chromedp.KeyEvent(kb.Tab))
	b.waitUntil(`document.querySelector("#columns").value === "x"`)
	b.waitForRoles("coordinate,ignored,mass,measure")

	// A role that is chosen is still taken from its column.
	b.do(chromedp.Focus(chromedp.CSS("#role-1")), chromedp.KeyEvent(strings.Repeat(kb.ArrowUp, 3)+kb.Enter))
	b.waitForRoles("coordinate,mass,ignored,measure")
}

func TestTTakesARange(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", dotFile(t, 2), dotFile(t, 7), dotFile(t, 18))
	b.click("details:has(#t) summary")
	b.do(chromedp.SetValue(chromedp.CSS("#method"), "subset-enumeration"))
	b.typeIn("#t", "3-1"+kb.Enter)
	b.waitFor("#t-mistake", "write 1-3")
	b.typeIn("#t", "1-3"+kb.Enter)
	b.waitForProof()
	if levels := b.server.Job(b.jobID()).Options.T; !slices.Equal(levels, []int{1, 2, 3}) {
		t.Errorf("t is %v", levels)
	}
}
