package ingest

import (
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

// readIDX reads a stack of images, with the labels of a sibling vector that is as long.
func (r *reader) readIDX(doc document, siblings idxFiles) ([]*entry, error) {
	a, err := array.IDX(doc.data)
	if err != nil {
		return nil, err
	}
	stacks, vectors := siblings.stacks[a.Shape[0]], siblings.vectors[a.Shape[0]]
	switch len(a.Shape) {
	case 1:
		if len(stacks) == 0 {
			return nil, decode.Invalid("this IDX file holds only %s; send it together with its file of images", decode.Count(a.Shape[0], "label"))
		}
		return nil, nil
	case 2:
		return r.readArray(doc.name, a, "", nil)
	}
	var labels []string
	if len(vectors) > 0 && a.Shape[0] <= longestStack {
		if len(vectors) != len(stacks) {
			return nil, decode.Invalid("there are %s of images but %d of labels; send each with its own", decode.Count(len(stacks), "IDX file"), len(vectors))
		}
		// Files of the same length pair up in their order.
		place := slices.IndexFunc(stacks, func(stack array.Array) bool { return &stack.Data[0] == &a.Data[0] })
		labels = vectors[place].Texts()
	}
	return r.readArray(doc.name, a, LayoutStack, labels)
}

// idxFiles are the IDX files of one request, by the length of their first axis.
type idxFiles struct{ stacks, vectors map[int][]array.Array }

func findIDXFiles(documents []document) idxFiles {
	files := idxFiles{stacks: map[int][]array.Array{}, vectors: map[int][]array.Array{}}
	for _, doc := range documents {
		if a, err := array.IDX(doc.data); err == nil && len(a.Shape) == 1 {
			files.vectors[a.Shape[0]] = append(files.vectors[a.Shape[0]], a)
		} else if err == nil && len(a.Shape) > 2 {
			files.stacks[a.Shape[0]] = append(files.stacks[a.Shape[0]], a)
		}
	}
	return files
}
