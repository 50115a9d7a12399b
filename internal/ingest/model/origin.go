package model

// Origin tells a measure from the others of a request, even where their names are the same.
type Origin struct {
	// File counts the inputs' files from 0, and then the tests'. It is negative for a measure that came in none.
	File int
	// Member is the place in an archive, as in ".2" or ".2.0". It does not depend on how the names are decoded.
	Member string
	// Part tells the measures of one file or member apart.
	Part string
}

// Document is what all the measures of one unpacked file share.
func (o Origin) document() Origin { return Origin{File: o.File, Member: o.Member} }

func (o Origin) upload() Origin { return Origin{File: o.File} }

// Carry takes values, such as weights, from the measures of one reading to those of another reading of the same files.
// A measure that is in both keeps its own. Where a file was split or joined anew, each of its measures gets the merge
// of the file's values. Any other gets the merge of none.
func Carry[T any](values []T, from, to []Origin, merge func([]T) T) []T {
	own, ofDocument := map[Origin]T{}, map[Origin][]T{}
	for i, origin := range from {
		own[origin] = values[i]
		ofDocument[origin.document()] = append(ofDocument[origin.document()], values[i])
	}
	for _, origin := range to {
		if _, stays := own[origin]; stays {
			delete(ofDocument, origin.document())
		}
	}
	carried := make([]T, len(to))
	merged := map[Origin]T{}
	for i, origin := range to {
		value, found := own[origin]
		if !found {
			value, found = merged[origin.document()]
		}
		if !found {
			value = merge(ofDocument[origin.document()])
			merged[origin.document()] = value
		}
		carried[i] = value
	}
	return carried
}

// Spread gives each measure its file's value. There may be one for each file that was sent, or for each that they
// unpack to. Any other list is returned as it is.
func Spread[T any](values []T, origins []Origin) []T {
	for _, fileOf := range []func(Origin) Origin{Origin.upload, Origin.document} {
		files := map[Origin]int{}
		for _, origin := range origins {
			if _, known := files[fileOf(origin)]; !known {
				files[fileOf(origin)] = len(files)
			}
		}
		if len(files) != len(values) {
			continue
		}
		spread := make([]T, len(origins))
		for i, origin := range origins {
			spread[i] = values[files[fileOf(origin)]]
		}
		return spread
	}
	return values
}
