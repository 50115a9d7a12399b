package browsertest

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/barycenter/barycenter/web/webtest"
)

func (b *tab) texts(selector string) []string {
	b.t.Helper()
	return evaluate[[]string](b, `[...document.querySelectorAll(%q)].map(e => e.textContent.trim())`, selector)
}

// wordsOfPicture returns the texts of an SVG.
func (b *tab) wordsOfPicture(path string) (words []string) {
	b.t.Helper()
	for _, match := range regexp.MustCompile(`>([^<]*)</text>`).FindAllSubmatch(b.server.Get(path).Body, -1) {
		words = append(words, strings.TrimSpace(string(match[1])))
	}
	return words
}

// openJob solves a form, and opens the job's page.
func (b *tab) openJob(parts ...webtest.Part) {
	b.t.Helper()
	b.open("/jobs/" + b.server.Solve(webtest.Multipart(parts...)).ID)
}

func TestQuickChoicesAllHold(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	digits := b.solveDemo("mnist", "count=3&t=1,2&method=multiset-enumeration")
	knots := b.solveDemo("cloud", "count=2&points=50")
	frames := b.solveDemo("interpolation", "count=2&steps=3&side=32")
	// Each script makes its choices before any answer can have come.
	const helpers = `
		const find = (selector) => document.querySelector(selector);
		const click = (text) => [...document.querySelectorAll("[data-choice]")].find(a => a.text === text).click();
		const press = (key) => find("[data-turn]").dispatchEvent(new KeyboardEvent("keydown", { key }));
		const slide = (value) => Object.assign(find(".sliders input"), { value })
			.dispatchEvent(new Event("input", { bubbles: true }));`
	for _, c := range []struct{ page, script, query string }{
		{digits, `click("magma"); click("crisp"); find(".run a").click()`, "colormap=magma&run=0&tone=crisp"},
		{digits, `click("magma"); click("crisp"); click("page")`, "tone=crisp"},
		{knots, `click("←"); click("←"); click("↑")`, "azimuth=-25&elevation=20"},
		{knots, `click("gray"); press("ArrowRight"); click("↑")`, "azimuth=-70&colormap=gray&elevation=20"},
		{frames, `click("magma"); slide(2); click("crisp")`, "colormap=magma&column=2&tone=crisp"},
	} {
		b.open(c.page)
		evaluate[bool](b, `(() => { %s; %s; return true })()`, helpers, c.script)
		b.waitUntil(`location.search !== ""`)
		got, err := url.ParseQuery(evaluate[string](b, `location.search.slice(1)`))
		if err != nil || got.Encode() != c.query {
			t.Errorf("%s leads to %s, want %s", c.script, got.Encode(), c.query)
		}
	}
	b.waitForPicture(".plate img", "run=2")
	if marked := b.texts(".choices [aria-current]"); !slices.Equal(marked, []string{"magma", "crisp"}) {
		t.Errorf("%q are marked as chosen", marked)
	}
}

func TestAFewDistancesStandInATableUnderNamesThatDiffer(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	parts := []webtest.Part{{Field: "kind", Data: "distances"}}
	for i, patient := range []int{1, 2, 3, 4, 4} {
		name := fmt.Sprintf("patient_%d_baseline_flow_cytometry.csv", patient)
		parts = append(parts, webtest.Part{Field: "files", FileName: name, Data: fmt.Sprintf("x,y\n%d,0\n", 50*i)})
	}
	b.openJob(parts...)
	const firstRow = "#matrix tbody tr:first-child td"
	if row := b.texts(firstRow); !slices.Equal(row, []string{"0", "2,500", "10,000", "22,500", "40,000"}) {
		t.Errorf("the first row is %q", row)
	}
	picture := b.wordsOfPicture(evaluate[string](b, `document.querySelector("#result img").getAttribute("src")`))
	if !slices.Contains(picture, "2,500") || strings.Contains(strings.Join(picture, " "), "e+") {
		t.Errorf("the picture says %q", picture)
	}
	for place, names := range map[string][]string{
		"picture": picture, "rows": b.texts("#matrix tbody th"), "columns": b.texts("#matrix thead th"),
		"inputs": b.texts("#inputs tbody th"),
	} {
		for _, part := range []string{"patient_1", "patient_2", "patient_3", "patient_4", "(2)"} {
			if !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, part) }) {
				t.Errorf("no name in the %s has %q: %q", place, part, names)
			}
		}
	}

	b.click(`#matrix a[href*="root=true"]`)
	b.click("#matrix tbody tr:last-child a")
	b.waitFor("#matrix tbody tr:first-child th", "(2)")
	if row := b.texts(firstRow); !slices.Equal(row, []string{"0", "50", "100", "150", "200"}) {
		t.Errorf("from the last input, the roots are %q", row)
	}
}

func TestHundredsOfDistancesArePaged(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.do(chromedp.EmulateViewport(375, 740))
	rows := []string{"measure,x"}
	for i := range 230 {
		rows = append(rows, fmt.Sprintf("m%d,%[1]d", i))
	}
	table := webtest.Part{Field: "files", FileName: "t.csv", Data: strings.Join(rows, "\n")}
	b.openJob(table, webtest.Part{Field: "kind", Data: "distances"})
	b.click("#columns [rel=next]")
	b.waitFor("#columns", "Columns 51 to 100 of 230")
	b.click("#columns [rel=next]")
	b.waitFor("#columns", "Columns 101 to 150 of 230")
	b.click("#rows [rel=next]")
	b.waitFor("#rows", "Rows 51 to 100 of 230")
	if cells := b.texts("#matrix td"); len(cells) != 50*50 || cells[0] != "2,500" {
		t.Errorf("%d cells start with %q, want 100 − 50 squared", len(cells), cells[0])
	}
	const staysInSight = `(box => {
		box.scrollTo(1e4, 1e4);
		const frame = box.getBoundingClientRect();
		const row = box.querySelector("tbody tr:last-child th").getBoundingClientRect();
		const column = box.querySelector("thead th:last-child").getBoundingClientRect();
		return row.left >= frame.left && column.top >= frame.top && document.documentElement.scrollWidth <= 375;
	})(document.querySelector("#matrix .scroll"))`
	if !evaluate[bool](b, staysInSight) {
		t.Error("the names scroll away, or the table widens the page")
	}
	b.click("#matrix tbody tr:last-child a")
	b.waitFor("#rows", "Rows 1 to 50 of 230")
	if cells := b.texts("#matrix td")[:5]; !slices.Equal(cells, []string{"0", "1", "1", "4", "4"}) {
		t.Errorf("the nearest to m99 lie at %q", cells)
	}
}

func TestPagesSayWhatHappened(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.solveDemo("solids", "side=24&method=grid")
	b.open("/jobs")
	b.waitFor(".jobs", "Barycenter of 3 volumes")

	b.openJob(
		webtest.Part{Field: "files", FileName: "a.csv", Data: "x,y,z\n0,0,0\n1,2,3\n"},
		webtest.Part{Field: "files", FileName: "b.csv", Data: "x,y,z\n0,0,0\n1,2,3\n4,4,1\n"})
	if times := strings.Count(b.text("#inputs"), "coordinates in x, y"); times != 2 {
		t.Errorf("the coordinates are named %d times in %q", times, b.text("#inputs"))
	}

	b.open(b.solveDemo("ellipses", "count=2&method=subset-enumeration&t=1,2") + "?run=0")
	if about := b.text("#about"); strings.Contains(about, "t = 1 to 4") || strings.Contains(about, "proof") {
		t.Errorf("after t = 1 and 2, the page says %q", about)
	}
	fact := func(within, name string) string {
		return b.texts(within + " dd")[slices.Index(b.texts(within+" dt"), name)]
	}
	summary := fact("#result", "Time of the run")
	card := fact(".run.chosen", "Time")
	if summary != card {
		t.Errorf("the run took %s, and its summary says %s", card, summary)
	}

	b.open("/methods")
	b.waitFor("tbody th", "grid")
}
