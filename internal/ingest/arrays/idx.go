package arrays

import (
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
)

// ReadIDX reads a stack of images, with the labels of a sibling vector that is as long.
func ReadIDX(r *session.Session, doc unpack.Document, siblings IDXFiles) ([]*session.Entry, error) {
	a, err := array.IDX(doc.Data)
	if err != nil {
		return nil, err
	}
	stacks, vectors := siblings.stacks[a.Shape[0]], siblings.vectors[a.Shape[0]]
	switch len(a.Shape) {
	case 1:
		if len(stacks) == 0 {
			return nil, decode.Invalid("this IDX file holds only %s; send it together with its file of images",
				decode.Count(a.Shape[0], "label"))
		}
		return nil, nil
	case 2:
		return Read(r, doc.Name, a, "", nil)
	}
	var labels []string
	if len(vectors) > 0 && a.Shape[0] <= session.LongestStack {
		if len(vectors) != len(stacks) {
			return nil, decode.Invalid("there are %s of images but %d of labels; send each with its own",
				decode.Count(len(stacks), "IDX file"), len(vectors))
		}
		// Files of the same length pair up in their order.
		place := slices.IndexFunc(stacks, func(stack array.Array) bool { return &stack.Data[0] == &a.Data[0] })
		labels = vectors[place].Texts()
	}
	return Read(r, doc.Name, a, model.LayoutStack, labels)
}

// IDXFiles are the IDX files of one request, by the length of their first axis.
type IDXFiles struct{ stacks, vectors map[int][]array.Array }

// FindIDXFiles picks out the documents that are IDX files of images or of labels.
func FindIDXFiles(documents []unpack.Document) IDXFiles {
	files := IDXFiles{stacks: map[int][]array.Array{}, vectors: map[int][]array.Array{}}
	for _, doc := range documents {
		a, err := array.IDX(doc.Data)
		switch {
		case err != nil:
		case len(a.Shape) == 1:
			files.vectors[a.Shape[0]] = append(files.vectors[a.Shape[0]], a)
		case len(a.Shape) > 2:
			files.stacks[a.Shape[0]] = append(files.stacks[a.Shape[0]], a)
		}
	}
	return files
}
