package jsondata

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/tidwall/gjson"

	"github.com/barycenter/barycenter/internal/decode"
)

// Size is what decoding a text would take memory for.
type Size struct {
	// Containers counts lists and objects, and Longest is the most commas in one of them.
	Containers, Commas, Longest int
	// Null reports the first null in a list. Only a table may have one.
	Null error
}

// Scan measures text without decoding it. It refuses deep nesting, and the NaN and Infinity that Python writes.
func Scan(text []byte, maxDepth int) (Size, error) {
	type container struct {
		bracket byte
		commas  int
	}
	var size Size
	var open []container
	inString := false
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case inString && c == '\\':
			at++
		case c == '"':
			inString = !inString
		case inString:
		case c == '[' || c == '{':
			size.Containers++
			open = append(open, container{bracket: c})
			if len(open) > maxDepth {
				return size, decode.TooLarge("the JSON is nested more than %d deep, which is the limit; "+
					"a list of points needs far less", maxDepth)
			}
		case len(open) == 0:
		case c == ']' || c == '}':
			open = open[:len(open)-1]
		case c == ',':
			open[len(open)-1].commas++
			size.Commas++
			size.Longest = max(size.Longest, open[len(open)-1].commas)
		case open[len(open)-1].bracket != '[':
		case c == 'n' && size.Null == nil:
			size.Null = notANumber(text, at, "null")
		case c == 'N' || c == 'I':
			if err := notANumber(text, at, "NaN", "Infinity"); err != nil {
				return size, err
			}
		}
	}
	return size, nil
}

func notANumber(text []byte, at int, words ...string) error {
	for _, word := range words {
		if bytes.HasPrefix(text[at:], []byte(word)) {
			return decode.Invalid("a list holds %s; give a finite number, or leave the point out", word).
				At(lineAt(text, at), "")
		}
	}
	return nil
}

// parse checks the syntax. It makes a list of values that follow one another, as in JSON Lines.
func parse(text []byte) (value gjson.Result, isLines bool, err error) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true),
		jsontext.AllowInvalidUTF8(true))
	var list strings.Builder
	list.Grow(len(text) + 2)
	separator := byte('[')
	for count := 0; ; count++ {
		next, err := decoder.ReadValue()
		if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
			if errors.Is(err, io.ErrUnexpectedEOF) {
				return value, false,
					decode.Invalid("the JSON is not valid: it is cut off; save or copy the file again").
						At(lineAt(text, len(text)), "")
			}
			return value, false, decode.Invalid("the JSON is not valid: %v; mend it there", syntax.Err).
				At(lineAt(text, int(syntax.ByteOffset)), "")
		}
		switch {
		case err == nil:
			list.WriteByte(separator)
			list.Write(next)
			separator = ','
		case count == 1:
			return gjson.Parse(list.String()[1:]), false, nil
		default:
			list.WriteByte(']')
			return gjson.Parse(list.String()), true, nil
		}
	}
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:min(offset, len(text))], []byte("\n"))
}

// mostKeys bounds the memory of one object. pandas gives each row of a column a key.
const mostKeys = 1_000_000

// object has its keys in the file's order. Their letter case means nothing.
type object struct {
	keys, values []string
	places       map[string]int
}

func parseObject(value gjson.Result) (o object, err error) {
	if !value.IsObject() {
		return o, errMixed()
	}
	o.places = map[string]int{}
	for key, member := range value.ForEach {
		o.places[decode.FoldName(key.Str)] = len(o.keys)
		if isRepeat := len(o.places) == len(o.keys); isRepeat {
			return o, errTwice(key.Str)
		}
		o.keys = append(o.keys, key.Str)
		o.values = append(o.values, member.Raw)
		if len(o.keys) > mostKeys {
			return o, decode.TooLarge("an object has more than %s; give the points as a list",
				decode.Count(mostKeys, "key"))
		}
	}
	return o, nil
}

func errMixed() error {
	return decode.Invalid("objects are mixed with other values; give every item the same form")
}

func errTwice(key string) error {
	return decode.Invalid("the key %s appears twice in one object; keep one", decode.Quote(key))
}

// get returns the value of the first of keys that is there.
func (o object) get(keys ...string) gjson.Result {
	for _, key := range keys {
		if place, ok := o.places[key]; ok {
			return gjson.Parse(o.values[place])
		}
	}
	return gjson.Result{}
}

// others lists the keys besides the given ones.
func (o object) others(known ...string) []string {
	return slices.DeleteFunc(slices.Clone(o.keys), func(key string) bool {
		return slices.Contains(known, decode.FoldName(key))
	})
}

// first returns the first item of a list, or the first value of an object.
func first(container gjson.Result) (item gjson.Result) {
	if container.Type == gjson.JSON {
		for _, item = range container.ForEach {
			break
		}
	}
	return item
}

// textOf returns a string's content, nothing for null, and any other value as it is written.
func textOf(value gjson.Result) string {
	if value.Type == gjson.String || value.Type == gjson.Null {
		return strings.TrimSpace(value.Str)
	}
	return value.Raw
}
