package browsertest

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/web/webtest"
)

func tableFile(t *testing.T, name, text string) string {
	t.Helper()
	return writeFile(t, name, []byte(text))
}

// fieldOf selects a weight or a label of the nth file, from 1.
func fieldOf(n int, field string) string {
	return fmt.Sprintf("#files-list li:nth-child(%d) input[name^=%s]", n, field)
}

func removeButton(n int) string { return fmt.Sprintf("#files-list li:nth-child(%d) [name=remove]", n) }

// waitForTyped waits until the form has settled with these weights or labels.
func (b *tab) waitForTyped(field, texts string) {
	b.t.Helper()
	b.waitUntil(`[...document.querySelectorAll(".files input[name^=%s]")].map(input => input.value).join() === %q &&
		!document.querySelector("[aria-busy]")`, field, texts)
}

// checkWeights takes them in any scale.
func (b *tab) checkWeights(want ...float64) {
	b.t.Helper()
	var got []float64
	inputs := b.server.Job(b.jobID()).Inputs
	for _, input := range inputs {
		got = append(got, input.Weight/inputs[0].Weight*want[0])
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		b.t.Errorf("the weights are %v, want %v", got, want)
	}
}

func TestWeightsStayWithFilesOfOneName(t *testing.T) {
	t.Parallel()
	withAndWithoutScripts(t, func(t *testing.T, b *tab, look func()) {
		for i := range 3 {
			b.chooseFiles("files", tableFile(t, "data.csv", fmt.Sprintf("x\n%d\n", i)))
			look()
			b.waitForPreview(i + 1)
		}
		for i, weight := range []string{"1", "2", "7"} {
			b.typeIn(fieldOf(i+1, "weight"), weight)
		}
		b.click(removeButton(1))
		b.waitForTyped("weight", "2,7")
		b.chooseFiles("files", tableFile(t, "data.csv", "x\n3\n"))
		look()
		b.waitForTyped("weight", "2,7,")
		b.click("#solve")
		b.waitForProof()
		b.checkWeights(2, 7, 1)
		b.click("#again")
		b.waitForTyped("weight", "2,7,1")
	})
}

func TestClassesStayWithTheMembersOfArchivesOfOneName(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.click("input[name=kind][value=classification]")
	archive := tableFile(t, "set.zip", filetest.Zip("a.csv", "x\n0\n", "b.csv", "x\n1\n"))
	b.chooseFiles("files", archive)
	b.chooseFiles("files", archive)
	b.waitForPreview(4)
	b.typeIn(fieldOf(1, "label"), "first")
	b.typeIn(fieldOf(2, "label"), "second")
	b.click(removeButton(1))
	b.waitForTyped("label", "second,")
}

func TestAChangeOfFilesStopsASolveThatIsBeingSent(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", tableFile(t, "1.csv", "x\noops\n1\nbad"), tableFile(t, "2.csv", "x\n2\n"),
		tableFile(t, "3.csv", "x\n3\n"), tableFile(t, "4.csv", "x\n4\n"))
	b.waitFor(".entry .mistake", "1.csv")
	// The answer to Solve comes only when it is let through.
	evaluate[bool](b, `(plain => Boolean(window.fetch = async (...request) => {
		window.fetch = plain;
		const answer = await plain(...request);
		await new Promise(resolve => window.letThrough = resolve);
		return answer;
	}))(window.fetch)`)
	b.click("#solve")
	b.waitUntil("window.letThrough")
	b.click(`[aria-label="Remove 1.csv"]`)
	evaluate[bool](b, `!window.letThrough()`)
	b.waitForPreview(3)
	b.waitFor("#solve-note", "Press Solve again")
	b.click(`[aria-label="Remove 2.csv"]`)
	b.waitForPreview(2)
	b.click("#solve")
	b.waitForProof()
	if names := b.server.Job(b.jobID()).InputNames(); !slices.Equal(names, []string{"3.csv", "4.csv"}) {
		t.Errorf("the job has %q", names)
	}
}

const sitesTable = "x,site\n0,north\n1,north\n2,south\n"

func TestASplitOnTheFormKeepsTheWeights(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	withAndWithoutScripts(t, func(t *testing.T, b *tab, look func()) {
		b.chooseFiles("files", tableFile(t, "a.csv", sitesTable), tableFile(t, "b.csv", "x\n5\n"))
		look()
		b.typeIn(fieldOf(1, "weight"), "2")
		b.typeIn(fieldOf(2, "weight"), "5")
		b.click(`.warning [value="measure_column=site"]`)
		b.waitForTyped("weight", "2,2,5")
		b.typeIn(fieldOf(1, "weight"), "4")
		b.click(`#undo [value="measure_column="]`)
		b.waitForTyped("weight", "3,5")
		b.click("#solve")
		b.waitForProof()
		b.checkWeights(3, 5)

		first := b.jobID()
		b.click(`.warning [value="measure_column=site"]`)
		b.waitUntil(`!location.pathname.includes(%q)`, first)
		b.waitForProof()
		b.checkWeights(3, 3, 5)
	})
}

func TestASplitOfAnEarlierJobKeepsItsClasses(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	data := filetest.Zip("a.csv", sitesTable, "b.csv", "x\n5\n")
	archive := webtest.Part{Field: "files", FileName: "set.zip", Data: data}
	first := b.server.Solve(webtest.Multipart(archive,
		webtest.Part{Field: "kind", Data: "classification"}, webtest.Part{Field: "labels", Data: "p,q"}))
	b.open("/jobs/" + first.ID + "/again")
	b.click(`.warning [value="measure_column=site"]`)
	b.waitForTyped("label", "p,p,q")

	b.open("/jobs/" + first.ID)
	b.click(`.warning [value="measure_column=site"]`)
	b.waitUntil(`!location.pathname.includes(%q)`, first.ID)
	if inputs := b.server.Job(b.jobID()).Inputs; len(inputs) != 3 || inputs[1].Label != "p" || inputs[2].Label != "q" {
		t.Errorf("the inputs are %+v", inputs)
	}
}

func TestASplitThatWouldBeRefusedIsNotOffered(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	const split = `.warning [value="measure_column=site"]`
	b := newTab(t)
	b.open("/new")
	b.chooseFiles("files", tableFile(t, "a.csv", sitesTable), tableFile(t, "b.csv", sitesTable),
		tableFile(t, "c.csv", sitesTable))
	b.waitFor(split, "")
	// Six measures are too many to interpolate.
	b.click("input[name=kind][value=interpolation]")
	b.waitUntil(`document.querySelector(".warning") && !document.querySelector(%q)`, split)
}
