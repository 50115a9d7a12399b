package browsertest

import (
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/web/webtest"
)

func TestRefineShowsItsRunAfterTheGrid(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	b.open(b.solveDemo("cloud", "count=3&points=2000&refine=true&target_gap=0.5&tolerance=0.01"))
	cards := b.texts(".run")
	if !strings.Contains(cards[0], "Grid") || !strings.Contains(cards[len(cards)-1], "Refine") {
		t.Errorf("the runs are %q", cards)
	}
}

func TestEndFramesAreOptimalWithoutTime(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Solve(webtest.JSON(`{"kind": "interpolation", "steps": 3, "time_limit": 1e-6, "measures": [
		{"points": [[0, 0], [1, 0], [5, 2]], "masses": [1, 2, 4]}, {"points": [[0, 3], [2, 2]], "masses": [2, 3]}]}`))
	b.open("/jobs/" + job.ID)
	cards := b.texts(".run")
	isUnproven := func(card string) bool { return !strings.Contains(card, "Optimal") }
	if len(cards) != 3 || slices.ContainsFunc([]string{cards[0], cards[2]}, isUnproven) {
		t.Errorf("the frames are %q", cards)
	}
}

func TestAFarAtomLeavesTheAnswerOptimal(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	b := newTab(t)
	job := b.server.Solve(webtest.JSON(`{"method": "exact",
		"measures": [{"points": [[0], [3], [1e8]]}, {"points": [[4], [1], [1e8]]}]}`))
	b.open("/jobs/" + job.ID)
	b.waitFor("#result .verdict", "Optimal")
}
