// Package ingest turns users' files into measures. It tells a format by its content, says how it read each input, and
// refuses what is ambiguous with the name of the option that settles it.
//
// This package only dispatches, and does what depends on all the inputs together. The guesses about each family of
// formats are in the packages below it, which the rest of the program does not import.
package ingest

import (
	"context"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/arrays"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/images"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/tables"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
)

// Source is an ordered collection of measures that are yet to be read.
type Source struct {
	// Measures come before Files.
	Measures []Points
	Files    []File
	// Labels, if any, has one entry for each measure or for each file, and replaces the labels found in them.
	Labels []string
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
	limits = limits.WithDefaults()
	if err := options.Validate(limits); err != nil {
		return nil, err
	}
	opener := session.New(ctx, options, limits)
	sources := [2]unpacked{
		{Source: inputs, field: "measures", labelField: "labels"},
		{Source: tests, field: "tests", labelField: "test_labels", firstFile: len(inputs.Files)},
	}
	// Unpacking comes first, so that too much input is refused before any is parsed.
	for k := range sources {
		if err := unpackSource(opener, &sources[k]); err != nil {
			return nil, opener.Failure(err)
		}
	}
	r, lists, err := readTogether(opener, sources)
	if err != nil {
		return nil, r.Failure(err)
	}
	training, testing, err := classify(r, lists[0], lists[1])
	if len(training) == 0 {
		err = &Error{Field: "measures", Reason: "there are no measures; give at least one file or list of points"}
	}
	// Beside refused files the counts are off, and the images are still to be checked.
	if err != nil && !r.HasRefusals() {
		return nil, err
	}
	entries := slices.Concat(training, testing)
	if err := r.Failure(images.Rasterize(r, entries)); err != nil {
		return nil, err
	}
	axes, err := compare(r, entries)
	if err != nil {
		return nil, err
	}
	all := storableInputs(entries)
	count := len(training)
	result := &Result{
		Inputs:   all[:count:count],
		Tests:    all[count:],
		Axes:     axes,
		FullSide: images.FullSide(entries),
		Work:     opener.Work() + r.Work(),
	}
	result.Warnings, result.Remedies = r.ListWarnings()
	return result, nil
}

// readTogether reads the sources, and returns the session that did. It reads them again if tables with one header were
// read in different ways, or if an option names a column that no file has.
func readTogether(opener *session.Session, sources [2]unpacked) (*session.Session, [2]listed, error) {
	r := opener.Restart(nil)
	agreement := &tables.Agreement{}
	lists, err := readSources(r, agreement, sources)

	disputed := agreement.Settle(slices.Concat(lists[0].entries(), lists[1].entries()))
	required := r.SoughtInVain()
	// A reading that was cut short may not have come to the file that has a column.
	lacksColumn := len(required) > 0 && err == nil
	if disputed || lacksColumn {
		r = opener.Restart(required)
		lists, err = readSources(r, agreement, sources)
	}
	return r, lists, err
}

func storableInputs(entries []*session.Entry) []Input {
	inputs := make([]Input, len(entries))
	for i, e := range entries {
		e.Name = model.Printable(e.Name)
		e.Label = model.Printable(e.Label)
		e.Folder = model.Printable(e.Folder)
		e.Reading = model.Storable(e.Reading)
		inputs[i] = e.Input
	}
	return inputs
}

// unpacked is a Source whose files have been opened.
type unpacked struct {
	Source
	field, labelField string
	// firstFile is the File of its first file's Origin.
	firstFile int
	documents []unpack.Document
}

func unpackSource(r *session.Session, source *unpacked) error {
	if len(source.Files) > r.Limits.Files {
		return r.Limits.TooManyFiles()
	}
	if err := r.Limits.CheckMeasures(len(source.Measures)); err != nil {
		return decode.InField(source.field, err)
	}
	indices := make([]int, len(source.Files))
	for i := range indices {
		indices[i] = i
	}
	documents, err := session.InParallel(r, indices, func(r *session.Session, i int) ([]unpack.Document, error) {
		return unpack.Open(r, source.Files[i], source.firstFile+i)
	})
	source.documents = slices.Concat(documents...)
	return err
}

func readSources(r *session.Session, agreement *tables.Agreement, sources [2]unpacked) (lists [2]listed, err error) {
	for k, source := range sources {
		lists[k] = listed{labels: source.Labels, labelField: source.labelField}
		lists[k].groups, err = readSource(r, agreement, source)
		if err != nil {
			break
		}
	}
	return lists, err
}

// readSource returns the measures of each of a source's Measures and Files.
func readSource(r *session.Session, agreement *tables.Agreement, source unpacked) ([][]*session.Entry, error) {
	var groups [][]*session.Entry
	for i, points := range source.Measures {
		place := fmt.Sprintf("%s[%d]", source.field, i)
		e, err := clouds.ReadPoints(r, points, place)
		if err != nil {
			return nil, decode.InField(place, err)
		}
		e.Label = points.Label
		e.Origin = Origin{File: -1 - i, Part: place}
		e.At.Origin = e.Origin
		groups = append(groups, []*session.Entry{e})
	}
	siblings := arrays.FindIDXFiles(source.documents)
	found, err := session.InParallel(r, source.documents,
		func(r *session.Session, doc unpack.Document) ([]*session.Entry, error) {
			entries, err := readDocument(r, agreement, doc, siblings)
			if err != nil {
				return nil, r.Refuse(doc.Location, err)
			}
			doc.Place(entries)
			return entries, nil
		})
	if err != nil {
		return nil, err
	}
	ofFiles := make([][]*session.Entry, len(source.Files))
	for i, doc := range source.documents {
		file := doc.Origin.File - source.firstFile
		ofFiles[file] = append(ofFiles[file], found[i]...)
	}
	return append(groups, ofFiles...), nil
}
