// Package ingest turns users' files into measures. It tells a format by its content, says how it read each
// input, and refuses what is ambiguous with the name of the option that settles it.
package ingest

import (
	"context"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// Source is an ordered collection of measures that are yet to be read.
type Source struct {
	// Measures come before Files.
	Measures []Points
	Files    []File
	// Labels, if any, has one entry for each measure or for each file, and replaces the labels found in them.
	Labels []string
}

// Input is one measure as it was read.
type Input struct {
	Name  string
	Label string
	// Reading is a plain sentence on how the input was read.
	Reading string
	Measure measure.Measure
	// Canvas is nil unless the input came from an image.
	Canvas *Canvas
}

// Canvas is the pixel grid that all the images of one request share. With L its longer side, the pixel in
// row r and column c is the point ((c + ½)/L, (r + ½)/L).
type Canvas struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Mode is Light, Dark or Color. Light and Dark can be mixed in one request.
	Mode ImageMode `json:"mode"`
	// ColorWeight multiplies the three colour coordinates. It is 0 unless Mode is Color.
	ColorWeight float64 `json:"color_weight,omitempty"`
}

// Result holds measures of one dimension.
type Result struct {
	// Inputs is never empty.
	Inputs   []Input
	Tests    []Input
	Warnings []string
}

// Read reads the inputs of a job and, for a classification, its tests. Zero fields of options and limits take
// their defaults. Anything wrong with the input gives an *Error.
func Read(ctx context.Context, inputs, tests Source, options Options, limits Limits) (*Result, error) {
	limits = limits.withDefaults()
	if err := options.Validate(limits); err != nil {
		return nil, err
	}
	r := &reader{ctx: ctx, options: options, limits: limits}
	entries, err := r.readSource(inputs, "measures", "labels")
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, &Error{Field: "measures", Reason: "there are no measures; give at least one file or list of points"}
	}
	count := len(entries)
	testEntries, err := r.readSource(tests, "tests", "test_labels")
	if err != nil {
		return nil, err
	}
	all, err := r.finish(append(entries, testEntries...))
	if err != nil {
		return nil, err
	}
	return &Result{Inputs: all[:count:count], Tests: all[count:], Warnings: r.warnings}, nil
}

func (r *reader) readSource(source Source, field, labelField string) ([]*entry, error) {
	if len(source.Files) > r.limits.Files {
		return nil, r.limits.tooManyFiles()
	}
	if err := r.limits.checkMeasures(len(source.Measures)); err != nil {
		return nil, inField(field, err)
	}
	var groups [][]*entry
	for i, points := range source.Measures {
		place := fmt.Sprintf("%s[%d]", field, i)
		e, err := r.readPoints(points, place)
		if err != nil {
			return nil, inField(place, err)
		}
		groups = append(groups, []*entry{e})
	}
	// Unpacking comes first, so that too much input is refused before any is parsed.
	unpacked := make([][]document, len(source.Files))
	for i, file := range source.Files {
		var err error
		if unpacked[i], err = r.open(file); err != nil {
			return nil, err
		}
	}
	siblings := findIDXFiles(slices.Concat(unpacked...))
	for _, documents := range unpacked {
		var group []*entry
		for _, doc := range documents {
			found, err := r.readDocument(doc, siblings)
			if err != nil {
				return nil, err
			}
			group = append(group, found...)
		}
		groups = append(groups, group)
	}
	return applyLabels(groups, source.Labels, labelField)
}

// applyLabels joins the measures of each file, and gives them the caller's labels.
func applyLabels(groups [][]*entry, labels []string, field string) ([]*entry, error) {
	var entries []*entry
	for i, group := range groups {
		entries = append(entries, group...)
		if len(labels) != len(groups) {
			continue
		}
		for _, e := range group {
			e.Label = labels[i]
		}
	}
	switch len(labels) {
	case 0, len(groups):
	case len(entries):
		for i, e := range entries {
			e.Label = labels[i]
		}
	default:
		return nil, inField(field, wrong("there are %s for %s; give one for each measure, or one for each file",
			count(len(labels), "label"), count(len(entries), "measure")))
	}
	return entries, nil
}
