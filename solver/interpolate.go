package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// DefaultSteps is the number of frames along an edge where Interpolation.Steps is 0.
const DefaultSteps = 5

// Interpolation asks for the barycenters between two, three or four measures.
type Interpolation struct {
	Measures []measure.Measure
	Cost     measure.Cost
	// Steps is the number of frames along an edge, both ends included.
	Steps int
}

// Frame is one barycenter of an interpolation. Two measures give one row. Three give a triangle, whose row r
// has r+1 frames, with measure 0 at the top and 1 and 2 at the bottom left and right. Four give a grid, with
// measures 0 and 1 at the ends of the first row, and 2 and 3 at the ends of the last.
type Frame struct {
	Row, Column int
	Weights     []float64
	Run         Run
}

// Interpolated is the answer to an Interpolation.
type Interpolated struct {
	// Frames are listed row by row. A cancel leaves out those that had not started.
	Frames      []Frame
	Interrupted Status
}

// Interpolate solves one barycenter for each frame.
func Interpolate(ctx context.Context, n Interpolation, options Options) (*Interpolated, error) {
	frames, problems, err := n.plan(options)
	if err != nil {
		return nil, err
	}
	ctx, pool, r, end := options.start(ctx)
	defer end()
	if !method.StartsOnGrid(problems[0].steps) && n.Cost != measure.Matrix {
		r.begin("Solving transports", span{})
		pairs := n.solvePairs(ctx, pool, problems)
		for at := range problems {
			problems[at].pairs = pairs
		}
	}
	runs, interrupted := solveEach(ctx, pool, r, span{0, 1}, problems, options.Resume, false)
	for at, run := range runs {
		frames[at].Run = run
	}
	return &Interpolated{Frames: frames[:len(runs)], Interrupted: interrupted}, nil
}

// solvePairs solves the transports between the inputs. They give the frames along the edges, and a bound for every
// frame. They get half of the time, unless they are all that the frames need.
func (n Interpolation) solvePairs(ctx context.Context, pool *workpool.Pool, problems []subproblem) []free.Pair {
	k := len(n.Measures)
	needsMore := func(p subproblem) bool { return !p.direct() }
	shares := 2.0
	if k == 2 && !slices.ContainsFunc(problems, needsMore) {
		shares = 1
	}
	ctx, release := method.ShareTime(ctx, shares)
	defer release()
	pairs := make([]free.Pair, k*(k-1)/2)
	sides := method.IndexAll(pool, n.Measures)
	free.SolvePairs(ctx, pool, problems[0].Cost, sides, func(place int, p free.Pair) { pairs[place] = p })
	return pairs
}

// EstimateInterpolation checks the input as Interpolate does, and describes its frames.
func EstimateInterpolation(n Interpolation, options Options) (*Forecast, error) {
	_, problems, err := n.plan(options)
	if err != nil {
		return nil, err
	}
	total := &Forecast{}
	var kept int64
	for _, p := range problems {
		own := forecast(p.Problem, p.steps)
		if p.direct() {
			own.Work = 0 // Its transport is among those below.
		}
		total.add(own)
		kept += int64(p.KeptBytes(p.steps[0]))
	}
	total.Bytes += kept
	if total.GridWork == 0 {
		between, _ := method.NewPairing(n.Measures, problems[0].Cost, 0).Work()
		addWork(&total.Work, between)
	}
	return total, nil
}

const maxFrames = 400

// frames returns the layout, with each frame's weights.
func (n Interpolation) frames() ([]Frame, error) {
	k := len(n.Measures)
	steps := cmp.Or(n.Steps, DefaultSteps)
	if k < 2 || k > 4 {
		return nil, refuse("measures", "an interpolation needs two to four measures, not %d", k)
	}
	if steps < 2 {
		return nil, refuse("steps", "it is %d; it must be at least 2, for the two ends", steps)
	}
	rows := steps
	if k == 2 {
		rows = 1
	}
	var frames []Frame
	for row := range rows {
		columns := steps
		if k == 3 {
			columns = row + 1
		}
		for column := range columns {
			frames = append(frames, Frame{Row: row, Column: column, Weights: frameWeights(k, steps, row, column)})
			if len(frames) > maxFrames {
				return nil, refuse("steps", "%d steps make more than %d frames; use fewer steps", steps, maxFrames)
			}
		}
	}
	return frames, nil
}

// frameWeights are barycentric coordinates for three measures, and otherwise bilinear ones.
func frameWeights(k, steps, row, column int) []float64 {
	last := float64(steps - 1)
	down, up := float64(row)/last, (last-float64(row))/last
	right, left := float64(column)/last, (last-float64(column))/last
	if k == 3 {
		return []float64{up, float64(row-column) / last, right}
	}
	return []float64{up * left, up * right, down * left, down * right}[:k]
}

// plan gives the frames and their steps, to both Interpolate and EstimateInterpolation.
func (n Interpolation) plan(options Options) ([]Frame, []subproblem, error) {
	frames, err := n.frames()
	if err != nil {
		return nil, nil, err
	}
	if _, err := options.ground(n.Cost); err != nil {
		return nil, nil, err
	}
	whole, err := Problem{Measures: n.Measures, Cost: n.Cost}.check(options)
	if err != nil {
		return nil, nil, err
	}
	problems := make([]subproblem, len(frames))
	plan := (*method.Problem).PlanFrame
	if whole.OnGrid() {
		plan = method.NewGridFrames().Plan
	}
	for at, frame := range frames {
		p, err := Problem{Measures: n.Measures, Weights: frame.Weights, Cost: n.Cost}.check(options)
		if err != nil {
			return nil, nil, err
		}
		steps, err := planned(plan(p))
		if err != nil {
			return nil, nil, err
		}
		problems[at] = subproblem{Problem: p, subject: fmt.Sprintf("frame %d of %d", at+1, len(frames)), steps: steps}
	}
	return frames, problems, nil
}
