package mesh

import (
	"bytes"
	"strconv"

	"github.com/barycenter/barycenter/internal/decode"
)

// objKeywords start the statements that may come before and among the first vertices of a Wavefront OBJ file.
var objKeywords = []string{
	"v", "vn", "vt", "vp", "vc", "f", "fo", "l", "p", "o", "g", "s", "mg", "mtllib", "usemtl", "maplib", "usemap",
}

// isOBJ looks for statements of OBJ alone, with a vertex among them.
func isOBJ(data []byte) bool {
	const sample = 50
	text := objText{lines: lines{rest: data}}
	hasVertex := false
	for range sample {
		line, ok := text.next()
		if !ok {
			break
		}
		switch keyword := line.next(); {
		case !isOneOf(keyword, objKeywords...):
			return false
		case string(keyword) == "v", string(keyword) == "vn":
			hasVertex = hasVertex || line.numbers(make([]float64, 3))
		case string(keyword) == "vt":
			hasVertex = hasVertex || line.numbers(make([]float64, 2))
		}
	}
	return hasVertex
}

// IsMaterials reports whether data is the library of materials that comes with an OBJ file.
func IsMaterials(data []byte) bool {
	line, _ := (&lines{rest: headOf(data)}).statement()
	return string(line.next()) == "newmtl"
}

type objText struct {
	lines
	joined words
}

// next joins a line that ends in a backslash to the one after it.
func (t *objText) next() (words, bool) {
	t.joined = t.joined[:0]
	for {
		line, ok := t.statement()
		start, continues := bytes.CutSuffix(bytes.TrimRight(line, " \t"), []byte(`\`))
		if !continues && len(t.joined) == 0 {
			return line, ok
		}
		t.joined = append(t.joined, start...)
		t.joined = append(t.joined, ' ')
		if !continues {
			return t.joined, true
		}
	}
}

// walkOBJ visits each statement, and tells how many vertices came before it.
func walkOBJ(data []byte, visit func(text *lines, keyword string, line words, vertices int) error) error {
	text := objText{lines: lines{rest: data}}
	vertices := 0
	for {
		line, ok := text.next()
		if !ok {
			return nil
		}
		var err error
		rest := line
		switch string(rest.next()) {
		case "v":
			err = visit(&text.lines, "v", line, vertices)
			vertices++
		case "f", "fo":
			err = visit(&text.lines, "f", line, vertices)
		}
		if err != nil {
			return err
		}
	}
}

// decodeOBJ takes the statements v and f. All the objects and groups of a file are one mesh.
func decodeOBJ(data []byte) (*Mesh, error) {
	m := inSpace("OBJ", 0)
	m.Vertices = func(visit func([]float64)) error {
		// A weight or a colour may follow the coordinates.
		point := make([]float64, 3)
		return walkOBJ(data, func(text *lines, keyword string, line words, _ int) error {
			if keyword != "v" {
				return nil
			}
			rest := line
			rest.next() // The keyword.
			if !rest.numbers(point) {
				return text.wrong(line, "a vertex with x, y and z")
			}
			visit(point)
			return nil
		})
	}
	var corners []int
	faces := func(visit func([]int) error) error {
		return walkOBJ(data, func(text *lines, keyword string, line words, vertices int) (err error) {
			if keyword != "f" {
				return nil
			}
			corners, err = objCorners(corners[:0], text, line, vertices)
			if err != nil {
				return err
			}
			return decode.Locate(visit(corners), func(e *decode.Error) { e.Row = text.row })
		})
	}
	return m, walkOBJ(data, func(_ *lines, keyword string, _ words, _ int) error {
		if keyword == "v" {
			m.Count++
		} else {
			m.Faces = faces
		}
		return nil
	})
}

// objCorners reads v, v/vt, v//vn or v/vt/vn. Vertices count from 1, or back from the last one so far.
func objCorners(corners []int, text *lines, line words, vertices int) ([]int, error) {
	rest := line
	rest.next()
	for word := rest.next(); word != nil; word = rest.next() {
		word, _, _ = bytes.Cut(word, []byte("/"))
		index, err := strconv.Atoi(string(word))
		switch {
		case err != nil || index == 0:
			return nil, text.wrong(line, "a face")
		case len(corners) == mostCorners:
			return nil, tooManyCorners()
		case index < 0:
			index += vertices + 1
		}
		corners = append(corners, index-1)
	}
	return corners, nil
}
