// Package ingest turns users' files into measures. It tells a format by its content, says how it read each
// input, and refuses what is ambiguous with the name of the option that settles it.
package ingest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/solver/measure"
)

// Error reports input that is wrong or too large. Its text is fit to show to a user.
type Error = decode.Error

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
	// Volume is nil unless the input came from one.
	Volume *Volume
	Listing
}

// Listing says how a file listed a measure's atoms.
type Listing struct {
	// Rows holds each row's atom, or −1 if it has no mass. Nil means that row j is atom j.
	Rows []int32
	// Bins holds a histogram's positions as they were listed, with the empty ones. It is nil for other inputs.
	Bins []float64
}

// Canvas is the pixel grid that all the images of one request share. With L its longer side, the pixel in
// row r and column c is the point ((c + ½)/L, (r + ½)/L).
type Canvas struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	// Mode is Light, Dark, Density or Color. All but Color can be mixed in one request.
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
	Remedies []Remedy
	// Axes names the coordinates as the files do, or is nil.
	Axes []string
}

// Read reads the inputs of a job and, for a classification, its tests. Zero fields of options and limits take
// their defaults. Anything wrong with the input gives an *Error.
func Read(ctx context.Context, inputs, tests Source, options Options, limits Limits) (*Result, error) {
	limits = limits.withDefaults()
	if err := options.Validate(limits); err != nil {
		return nil, err
	}
	r := &reader{ctx: ctx, options: options, limits: limits, usage: &usage{}}
	entries, count, err := r.readSources(inputs, tests)
	if agreed := agreeOnRoles(entries); len(agreed) > 0 {
		r = &reader{ctx: ctx, options: options, limits: limits, usage: &usage{}, agreed: agreed}
		entries, count, err = r.readSources(inputs, tests)
	}
	if err != nil {
		return nil, err
	}
	all, err := r.finish(entries)
	if err != nil {
		return nil, err
	}
	warnings, remedies := r.listWarnings()
	return &Result{Inputs: all[:count:count], Tests: all[count:], Warnings: warnings, Remedies: remedies, Axes: r.axes}, nil
}

// readSources returns the entries of both, and counts those of the inputs.
func (r *reader) readSources(inputs, tests Source) ([]*entry, int, error) {
	entries, err := r.readSource(inputs, "measures", "labels")
	if err != nil {
		return nil, 0, err
	}
	if len(entries) == 0 {
		return nil, 0, &Error{Field: "measures", Reason: "there are no measures; give at least one file or list of points"}
	}
	testEntries, err := r.readSource(tests, "tests", "test_labels")
	return append(entries, testEntries...), len(entries), err
}

func (r *reader) readSource(source Source, field, labelField string) ([]*entry, error) {
	if len(source.Files) > r.limits.Files {
		return nil, r.limits.tooManyFiles()
	}
	if err := r.limits.checkMeasures(len(source.Measures)); err != nil {
		return nil, decode.InField(field, err)
	}
	var groups [][]*entry
	for i, points := range source.Measures {
		place := fmt.Sprintf("%s[%d]", field, i)
		e, err := r.readPoints(points, place)
		if err != nil {
			return nil, decode.InField(place, err)
		}
		e.Label, groups = points.Label, append(groups, []*entry{e})
	}
	// Unpacking comes first, so that too much input is refused before any is parsed.
	unpacked, err := inParallel(r, source.Files, (*reader).open)
	if err != nil {
		return nil, err
	}
	documents := slices.Concat(unpacked...)
	siblings := findIDXFiles(documents)
	found, err := inParallel(r, documents, func(r *reader, doc document) ([]*entry, error) {
		entries, err := r.readDocument(doc, siblings)
		if err != nil {
			return nil, decode.InFile(doc.name, err)
		}
		for _, e := range entries {
			e.Label = cmp.Or(e.Label, doc.label)
		}
		return entries, nil
	})
	if err != nil {
		return nil, err
	}
	for _, members := range unpacked {
		groups, found = append(groups, slices.Concat(found[:len(members)]...)), found[len(members):]
	}
	return applyLabels(groups, source.Labels, labelField)
}

// applyLabels joins the measures of each file, and gives them the caller's labels.
func applyLabels(groups [][]*entry, labels []string, field string) ([]*entry, error) {
	entries := slices.Concat(groups...)
	if len(labels) != len(groups) {
		groups = slices.Collect(slices.Chunk(entries, 1))
	}
	if len(labels) > 0 && len(labels) != len(groups) {
		return nil, decode.InField(field, decode.Invalid("there are %s for %s; give one for each measure, or one for each file",
			decode.Count(len(labels), "label"), decode.Count(len(entries), "measure")))
	}
	for i, label := range labels {
		for _, e := range groups[i] {
			e.Label = label
		}
	}
	return entries, nil
}

const maxNameLength = 200

// entry is an input on its way.
type entry struct {
	Input
	// titles names the coordinates, where the file does. Axes has those names folded, to match them by.
	titles, axes []string
	// commented marks names that stood in a comment, and may be mere words.
	commented bool
	// table is set for a table with a header.
	table *tableKind
	// plainColumns marks a table or an array whose columns were taken for coordinates without a doubt.
	plainColumns bool
	// image is set for an image. Its Measure is made last, when the canvas is known.
	image *picture.Picture
}

// finish does what depends on all the entries together.
func (r *reader) finish(entries []*entry) ([]Input, error) {
	if err := r.rasterize(entries); err != nil {
		return nil, err
	}
	first := entries[0]
	for _, e := range entries {
		if e.Measure.Dim != first.Measure.Dim {
			return nil, decode.InFile(e.Name, decode.Invalid("its points have dimension %d, but those of %s have dimension %d; %s",
				e.Measure.Dim, first.Name, first.Measure.Dim, dimensionAdvice(first, e)).SettledBy("measures"))
		}
	}
	r.matchAxes(entries)
	r.warnOfVolumes(entries)
	r.warnOfScales(entries)
	r.warnOfSpreads(entries)
	inputs := make([]Input, len(entries))
	for i, e := range entries {
		e.Name, e.Label = printable(e.Name), printable(e.Label)
		e.Reading = storable(e.Reading)
		inputs[i] = e.Input
	}
	return inputs, nil
}

func dimensionAdvice(a, b *entry) string {
	if a.Canvas != nil && a.Canvas.Mode == Color || b.Canvas != nil && b.Canvas.Mode == Color {
		return "a colour image has 5, so set image_mode to light or dark"
	}
	return "give every measure the same dimension, or name a table's coordinates with columns"
}

// printable makes a name from a file fit to store and to show on one line.
func printable(name string) string {
	// A Mac decomposes the accents of file names, and a class must be the same from either source.
	return decode.Shorten(strings.TrimSpace(strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, norm.NFC.String(name))), maxNameLength)
}
