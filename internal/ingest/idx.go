package ingest

import (
	"encoding/binary"
	"slices"
)

var idxElements = map[byte]element{
	0x08: {unsignedKind, 1, true},
	0x09: {signedKind, 1, true},
	0x0b: {signedKind, 2, true},
	0x0c: {signedKind, 4, true},
	0x0d: {floatKind, 4, true},
	0x0e: {floatKind, 8, true},
}

func isIDX(data []byte) bool {
	return len(data) >= 4 && data[0] == 0 && data[1] == 0 && idxElements[data[2]].size > 0 && data[3] >= 1 && data[3] <= 4
}

// parseIDX reads MNIST's format: two zero bytes, the type, the rank, each size, and the numbers, all big-endian.
func parseIDX(data []byte) (array, error) {
	end := 4 + 4*int(data[3])
	if len(data) < end {
		return array{}, wrong("the IDX header is cut off; copy the file again")
	}
	var shape []int
	for size := range slices.Chunk(data[4:end], 4) {
		shape = append(shape, int(binary.BigEndian.Uint32(size)))
	}
	return newArray("IDX", idxElements[data[2]], shape, false, data[end:])
}

// readIDX reads a stack of images, with the labels of a sibling vector that is as long.
func (r *reader) readIDX(doc document, siblings idxFiles) ([]*entry, error) {
	a, err := parseIDX(doc.data)
	if err != nil {
		return nil, err
	}
	stacks, vectors := siblings.stacks[a.shape[0]], siblings.vectors[a.shape[0]]
	switch len(a.shape) {
	case 1:
		if len(stacks) == 0 {
			return nil, wrong("this IDX file holds only %s; send it together with its file of images", count(a.shape[0], "label"))
		}
		return nil, nil
	case 2:
		return r.readArray(doc.name, a, "", nil)
	}
	var labels []string
	if len(vectors) > 0 && a.shape[0] <= longestStack {
		if len(vectors) != len(stacks) {
			return nil, wrong("there are %s of images but %d of labels; send each with its own", count(len(stacks), "IDX file"), len(vectors))
		}
		// Files of the same length pair up in their order.
		place := slices.IndexFunc(stacks, func(stack array) bool { return &stack.data[0] == &a.data[0] })
		labels = vectors[place].labels()
	}
	return r.readArray(doc.name, a, LayoutStack, labels)
}

// idxFiles are the IDX files of one request, by the length of their first axis.
type idxFiles struct{ stacks, vectors map[int][]array }

func findIDXFiles(documents []document) idxFiles {
	files := idxFiles{stacks: map[int][]array{}, vectors: map[int][]array{}}
	for _, doc := range documents {
		if !isIDX(doc.data) {
			continue
		}
		switch a, err := parseIDX(doc.data); {
		case err != nil:
		case len(a.shape) == 1:
			files.vectors[a.shape[0]] = append(files.vectors[a.shape[0]], a)
		case len(a.shape) > 2:
			files.stacks[a.shape[0]] = append(files.stacks[a.shape[0]], a)
		}
	}
	return files
}
