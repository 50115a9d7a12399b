// Package ingest turns users' files into measures. It tells a format by its content, says how it read each
// input, and refuses what is ambiguous with the name of the option that settles it.
package ingest

import (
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
	// Folder holds a test that has no Label. Whether it names a class depends on the labels of the inputs.
	Folder string
	Origin Origin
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
	// FullSide is the longest side of any image, before it was averaged down.
	FullSide int
	// Work adds up the bytes, pixels and coordinates that were read.
	Work int64
}

// Read reads the inputs of a job and, for a classification, its tests. Zero fields of options and limits take
// their defaults. Anything wrong with the input gives an *Error, and where it is in files, FileErrors.
func Read(ctx context.Context, inputs, tests Source, options Options, limits Limits) (*Result, error) {
	limits = limits.withDefaults()
	if err := options.Validate(limits); err != nil {
		return nil, err
	}
	opener := &reader{ctx: ctx, options: options, limits: limits, usage: &usage{}}
	sources := [2]unpacked{
		{Source: inputs, field: "measures", labelField: "labels"},
		{Source: tests, field: "tests", labelField: "test_labels", firstFile: len(inputs.Files)},
	}
	// Unpacking comes first, so that too much input is refused before any is parsed.
	for k := range sources {
		if err := opener.unpackSource(&sources[k]); err != nil {
			return nil, opener.failure(err)
		}
	}
	r := opener.attempt(nil, nil)
	lists, err := r.readSources(sources)
	agreed, required := agreeOnRoles(slices.Concat(lists[0].entries(), lists[1].entries())), r.soughtInVain()
	// A reading that was cut short may not have come to the file that has a column.
	if len(agreed) > 0 || len(required) > 0 && err == nil {
		r = opener.attempt(agreed, required)
		lists, err = r.readSources(sources)
	}
	if err != nil {
		return nil, r.failure(err)
	}
	training, testing, err := r.classify(lists[0], lists[1])
	if len(training) == 0 {
		err = &Error{Field: "measures", Reason: "there are no measures; give at least one file or list of points"}
	}
	// Beside refused files the counts are off, and the images are still to be checked.
	if err != nil && len(r.refusals) == 0 {
		return nil, err
	}
	all, err := r.finish(slices.Concat(training, testing))
	if err != nil {
		return nil, err
	}
	count := len(training)
	result := &Result{Inputs: all[:count:count], Tests: all[count:], Axes: r.axes, FullSide: fullSide(slices.Concat(training, testing))}
	result.Warnings, result.Remedies = r.listWarnings()
	result.Work = opener.bytes.Load() + r.pixels.Load() + r.coordinates.Load()
	return result, nil
}

// unpacked is a Source whose files have been opened.
type unpacked struct {
	Source
	field, labelField string
	// firstFile is the File of its first file's Origin.
	firstFile int
	documents []document
}

func (r *reader) unpackSource(source *unpacked) error {
	if len(source.Files) > r.limits.Files {
		return r.limits.tooManyFiles()
	}
	if err := r.limits.checkMeasures(len(source.Measures)); err != nil {
		return decode.InField(source.field, err)
	}
	indices := make([]int, len(source.Files))
	for i := range indices {
		indices[i] = i
	}
	documents, err := inParallel(r, indices, func(r *reader, i int) ([]document, error) {
		return r.open(source.Files[i], source.firstFile+i)
	})
	source.documents = slices.Concat(documents...)
	return err
}

func (r *reader) readSources(sources [2]unpacked) (lists [2]listed, err error) {
	for k, source := range sources {
		lists[k] = listed{labels: source.Labels, labelField: source.labelField}
		if lists[k].groups, err = r.readSource(source); err != nil {
			break
		}
	}
	return lists, err
}

// readSource returns the measures of each of a source's Measures and Files.
func (r *reader) readSource(source unpacked) ([][]*entry, error) {
	var groups [][]*entry
	for i, points := range source.Measures {
		place := fmt.Sprintf("%s[%d]", source.field, i)
		e, err := r.readPoints(points, place)
		if err != nil {
			return nil, decode.InField(place, err)
		}
		e.Label, e.Origin = points.Label, Origin{File: -1 - i, Part: place}
		e.at.origin = e.Origin
		groups = append(groups, []*entry{e})
	}
	siblings := findIDXFiles(source.documents)
	found, err := inParallel(r, source.documents, func(r *reader, doc document) ([]*entry, error) {
		entries, err := r.readDocument(doc, siblings)
		if err != nil {
			return nil, r.refuse(doc.location, err)
		}
		doc.place(entries)
		return entries, nil
	})
	if err != nil {
		return nil, err
	}
	ofFiles := make([][]*entry, len(source.Files))
	for i, doc := range source.documents {
		file := doc.origin.File - source.firstFile
		ofFiles[file] = append(ofFiles[file], found[i]...)
	}
	return append(groups, ofFiles...), nil
}

const maxNameLength = 200

// entry is an input on its way.
type entry struct {
	Input
	at location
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
	if err := r.failure(r.rasterize(entries)); err != nil {
		return nil, err
	}
	first := entries[0]
	for _, e := range entries {
		if e.Measure.Dim != first.Measure.Dim {
			wrong := decode.Invalid("its points have dimension %d, but those of %s have dimension %d; %s",
				e.Measure.Dim, first.Name, first.Measure.Dim, dimensionAdvice(first, e)).SettledBy("measures")
			// One is enough, since it may be the first file that is wrong.
			return nil, r.failure(r.refuse(e.at, decode.InFile(e.Name, wrong)))
		}
	}
	r.matchAxes(entries)
	r.warnOfVolumes(entries)
	r.warnOfScales(entries)
	r.warnOfSpreads(entries)
	inputs := make([]Input, len(entries))
	for i, e := range entries {
		e.Name, e.Label, e.Folder = printable(e.Name), printable(e.Label), printable(e.Folder)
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
