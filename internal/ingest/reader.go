package ingest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
)

const (
	// coordinatesPerAtom bounds the memory of high-dimensional input, which Limits.Atoms alone does not.
	coordinatesPerAtom = 8
	maxWarnings        = 20
	maxNameLength      = 200
)

// reader holds what one call of Read has used of its limits.
type reader struct {
	ctx      context.Context
	options  Options
	limits   Limits
	warnings []string

	files, measures, atoms, coordinates, pixels int
	bytes                                       int64
}

// entry is an input on its way.
type entry struct {
	Input
	// axes names the coordinates, where the file does.
	axes []string
	// picture is set for an image. Its Measure is made last, when the canvas is known.
	picture *picture
}

func (r *reader) warnf(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	switch {
	case slices.Contains(r.warnings, warning):
	case len(r.warnings) < maxWarnings:
		r.warnings = append(r.warnings, warning)
	case len(r.warnings) == maxWarnings:
		r.warnings = append(r.warnings, "Further warnings about the files are left out.")
	}
}

func (r *reader) countMeasure() error {
	r.measures++
	return cmp.Or(r.limits.checkMeasures(r.measures), r.ctx.Err())
}

// reserve charges points to the limits, before memory is spent on them.
func (r *reader) reserve(points, dimension int) error {
	if err := r.limits.checkDimension(dimension); err != nil {
		return err
	}
	if points > r.limits.Atoms-r.atoms {
		return r.limits.tooManyAtoms()
	}
	r.atoms += points
	if r.coordinates += points * dimension; r.coordinates/coordinatesPerAtom > r.limits.Atoms {
		return r.limits.tooManyCoordinates()
	}
	return nil
}

// finish does what depends on all the entries together.
func (r *reader) finish(entries []*entry) ([]Input, error) {
	if err := r.paint(entries); err != nil {
		return nil, err
	}
	first := entries[0]
	for _, e := range entries {
		if e.Measure.Dim != first.Measure.Dim {
			return nil, inFile(e.Name, wrong("its points have dimension %d, but those of %s have dimension %d; %s",
				e.Measure.Dim, first.Name, first.Measure.Dim, dimensionAdvice(first, e)).settledBy("measures"))
		}
	}
	r.matchAxes(entries)
	inputs := make([]Input, len(entries))
	for i, e := range entries {
		e.Name, e.Label = printable(e.Name), printable(e.Label)
		e.Reading = strings.ToValidUTF8(strings.ReplaceAll(e.Reading, "\x00", ""), "?")
		inputs[i] = e.Input
	}
	return inputs, nil
}

func dimensionAdvice(a, b *entry) string {
	for _, e := range []*entry{a, b} {
		if e.Canvas != nil && e.Canvas.Mode == Color {
			return "a colour image has 5, so set image_mode to light or dark"
		}
	}
	return "give every measure the same dimension, or name a table's coordinates with columns"
}
