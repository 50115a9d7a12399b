package ingest

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/volumes"
)

// matchAxes gives coordinates of the same name the same place in every measure: x, y, z if those are the names,
// and otherwise the order of the first measure that has names.
func matchAxes(r *session.Session, entries []*session.Entry) (axes []string) {
	first := slices.IndexFunc(entries, func(e *session.Entry) bool { return e.Axes != nil })
	if first < 0 {
		return nil
	}
	order := entries[first].Axes
	xyz := []string{"x", "y", "z"}[:min(3, len(order))]
	if len(r.Options.Columns) == 0 && placesOf(xyz, order) != nil {
		order = xyz
	}
	titles := entries[first].Titles
	if places := placesOf(order, entries[first].Axes); places != nil {
		titles = decode.Pick(titles, places)
	}
	for _, title := range titles {
		axes = append(axes, model.Printable(title))
	}
	for _, e := range entries {
		if e.Axes == nil || slices.Equal(e.Axes, order) {
			continue
		}
		places := placesOf(order, e.Axes)
		if places == nil {
			if !e.Commented && !entries[first].Commented && len(order) > 1 {
				r.Warnf("The columns %s are not named as in %s (%s), so they were matched by position.",
					decode.List(e.Axes), entries[first].Name, decode.List(order))
			}
			continue
		}
		for point := range slices.Chunk(e.Measure.Coords, len(order)) {
			copy(point, decode.Pick(point, places))
		}
		e.Reading += " Its coordinates were put in the order " + decode.List(order) + "."
	}
	return axes
}

// placesOf returns where each of wanted stands in names, or nil unless they are the same distinct names.
func placesOf(wanted, names []string) (places []int) {
	for _, name := range wanted {
		place := slices.Index(names, name)
		if place < 0 || slices.Contains(places, place) || len(wanted) != len(names) {
			return nil
		}
		places = append(places, place)
	}
	return places
}

// warnOfSpreads points out columns that the cost all but ignores: their variance, over all the inputs, is less than a
// ten-thousandth of another's.
func warnOfSpreads(r *session.Session, entries []*session.Entry, axes []string) {
	const ratio = 100
	dim := entries[0].Measure.Dim
	isDoubted := func(e *session.Entry) bool { return !e.PlainColumns }
	if dim < 2 || r.Options.ScaleFree || slices.ContainsFunc(entries, isDoubted) {
		return
	}
	var atoms int
	for _, e := range entries {
		atoms += e.Measure.Len()
	}
	spreads := standardDeviations(entries)
	name := func(axis int) string {
		if axis < len(axes) {
			return axes[axis]
		}
		return "column " + strconv.Itoa(axis)
	}
	widest := floats.MaxIdx(spreads)
	var narrow []string
	for axis, spread := range spreads {
		if spread > 0 && ratio*spread < spreads[widest] {
			narrow = append(narrow, name(axis))
		}
	}
	if narrow != nil && atoms > 2 {
		r.Warnf("The spread of %s is over %d times that of %s, which the cost therefore all but ignores. "+
			"To let every column count alike, set standardize.",
			name(widest), ratio, decode.List(narrow)).Offer("Standardize", "standardize", "true")
	}
}

// standardDeviations returns those of each axis, over the entries' measures with equal weights.
func standardDeviations(entries []*session.Entry) []float64 {
	// Measuring from one of the points keeps the squares small.
	origin := entries[0].Measure.Point(0)
	sums, squares := make([]float64, len(origin)), make([]float64, len(origin))
	for _, e := range entries {
		for j, mass := range e.Measure.Masses {
			for axis, x := range e.Measure.Point(j) {
				x -= origin[axis]
				sums[axis] += mass * x
				squares[axis] += mass * x * x
			}
		}
	}
	n := float64(len(entries))
	deviations := squares
	for axis, sum := range sums {
		deviations[axis] = math.Sqrt(max(0, squares[axis]/n-sum*sum/(n*n)))
	}
	return deviations
}

// warnOfScales points out points that lie far outside the unit square or cube, beside images or volumes that fill it.
func warnOfScales(r *session.Session, entries []*session.Entry) {
	fillsUnit := func(e *session.Entry) bool { return e.Canvas != nil || e.Volume != nil && !e.Volume.NIfTI }
	first := slices.IndexFunc(entries, fillsUnit)
	if first < 0 {
		return
	}
	for _, e := range entries {
		isFarOut := func(x float64) bool { return x < -0.5 || x > 1.5 }
		if e.Canvas == nil && e.Volume == nil && slices.ContainsFunc(e.Measure.Coords, isFarOut) {
			r.WarnOf(e.Name, "The points of %s are on another scale than %s, whose coordinates run from 0 to 1. "+
				"If they count pixels, add ½ and divide by the longer side.", entries[first].Name)
		}
	}
}

// compare checks that the entries fit together, and puts their coordinates in one order. It returns the names of those.
func compare(r *session.Session, entries []*session.Entry) (axes []string, err error) {
	first := entries[0]
	for _, e := range entries {
		if e.Measure.Dim != first.Measure.Dim {
			wrong := decode.Invalid("its points have dimension %d, but those of %s have dimension %d; %s",
				e.Measure.Dim, first.Name, first.Measure.Dim, dimensionAdvice(first, e)).SettledBy("measures")
			// One is enough, since it may be the first file that is wrong.
			return nil, r.Failure(r.Refuse(e.At, decode.InFile(e.Name, wrong)))
		}
	}
	axes = matchAxes(r, entries)
	volumes.WarnOfMismatches(r, entries)
	warnOfScales(r, entries)
	warnOfSpreads(r, entries, axes)
	return axes, nil
}

func dimensionAdvice(a, b *session.Entry) string {
	if a.Canvas != nil && a.Canvas.Mode == Color || b.Canvas != nil && b.Canvas.Mode == Color {
		return "a colour image has 5, so set image_mode to light or dark"
	}
	return "give every measure the same dimension, or name a table's coordinates with columns"
}
