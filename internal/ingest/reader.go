package ingest

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"image"
	"image/color"
	_ "image/jpeg"
	_ "image/png"
	"io"
	"slices"
	"strconv"
)

// reader holds what one call of Read has used of its limits.
type reader struct {
	ctx      context.Context
	options  Options
	limits   Limits
	warnings []string

	measures, atoms int
}

// entry is an input on its way.
type entry struct{ Input }

func (r *reader) countMeasure() error {
	r.measures++
	return r.limits.checkMeasures(r.measures)
}

func (r *reader) reserve(points, dimension int) error {
	if r.atoms += points; r.atoms > r.limits.Atoms {
		return r.limits.tooManyAtoms()
	}
	return r.limits.checkDimension(dimension)
}

func (r *reader) finish(entries []*entry) ([]Input, error) {
	var inputs []Input
	for _, e := range entries {
		inputs = append(inputs, e.Input)
	}
	return inputs, nil
}

func (r *reader) readFile(file File) ([]*entry, error) {
	stream, err := file.Open()
	if err != nil {
		return nil, inFile(file.Name, err)
	}
	defer stream.Close()
	data, err := io.ReadAll(stream)
	if err != nil {
		return nil, inFile(file.Name, err)
	}
	entries, err := r.readData(file.Name, data)
	for _, e := range entries {
		e.Label = folderLabel(file.Name)
	}
	return entries, inFile(file.Name, err)
}

func (r *reader) readData(name string, data []byte) ([]*entry, error) {
	var p Points
	var canvas *Canvas
	if img, _, err := image.Decode(bytes.NewReader(data)); err == nil {
		size := img.Bounds().Size()
		canvas = &Canvas{Width: size.X, Height: size.Y, Mode: Light}
		side := float64(max(size.X, size.Y))
		grey := func(x, y int) float64 { return float64(color.Gray16Model.Convert(img.At(x, y)).(color.Gray16).Y) }
		if grey(0, 0) > 0x8000 {
			canvas.Mode = Dark
		}
		for y := range size.Y {
			for x := range size.X {
				p.Points = append(p.Points, []float64{(float64(x) + 0.5) / side, (float64(y) + 0.5) / side})
				p.Masses = append(p.Masses, max(grey(x, y)-grey(0, 0), grey(0, 0)-grey(x, y)))
			}
		}
	} else if json.Unmarshal(data, &p) != nil {
		return r.readCSV(name, data)
	}
	e, err := r.readPoints(p, name)
	if err != nil {
		return nil, err
	}
	e.Canvas = canvas
	return []*entry{e}, nil
}

func (r *reader) readCSV(name string, data []byte) ([]*entry, error) {
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(rows) < 2 {
		return nil, wrong("the file is not an image, JSON, or CSV with a header")
	}
	var keys []string
	var groups []Points
	for i, row := range rows[1:] {
		key, mass, point := name, 1.0, []float64{}
		for j, cell := range row {
			x, err := strconv.ParseFloat(cell, 64)
			switch {
			case rows[0][j] == "measure":
				key = cell
			case err != nil:
				return nil, wrong("%s is not a number", quote(cell)).at(i+2, rows[0][j])
			case rows[0][j] == "mass":
				mass = x
			default:
				point = append(point, x)
			}
		}
		if !slices.Contains(keys, key) {
			keys, groups = append(keys, key), append(groups, Points{})
		}
		g := &groups[slices.Index(keys, key)]
		g.Points, g.Masses = append(g.Points, point), append(g.Masses, mass)
	}
	var entries []*entry
	for i, g := range groups {
		e, err := r.readPoints(g, keys[i])
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	return entries, nil
}
