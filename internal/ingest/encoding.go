package ingest

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/barycenter/barycenter/internal/decode"
)

const byteOrderMark = "\uFEFF"

// decodeText returns data as UTF-8 without a byte-order mark, and the name of its encoding if that was another.
func decodeText(data []byte, legacy encoding.Encoding) (text []byte, name string, err error) {
	source, name := wideEncoding(data)
	if source == nil && !utf8.Valid(data) {
		data = bytes.TrimPrefix(data, []byte(byteOrderMark))
		if isMostlyUTF8(data) {
			return bytes.ToValidUTF8(data, []byte("\uFFFD")), "", nil
		}
		source = legacy
		name, err = htmlindex.Name(legacy)
		if err != nil {
			return nil, "", err
		}
	}
	if source != nil {
		data, err = source.NewDecoder().Bytes(data)
		if err != nil {
			return nil, "", decode.Invalid("the text is not valid %s; save it as UTF-8", name).SettledBy("encoding")
		}
	}
	// Old DOS programs end a file with Control-Z, and some loggers pad it with zeros.
	return bytes.TrimRight(bytes.TrimLeft(data, byteOrderMark), "\x1a\x00"), name, nil
}

// isMostlyUTF8 tells a stray byte from another encoding, in which few pairs of bytes happen to be UTF-8.
func isMostlyUTF8(data []byte) bool {
	var balance int
	for _, c := range string(data) {
		if c == utf8.RuneError {
			balance -= 3
		} else if c >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}

// wideEncoding tells UTF-16 and UTF-32 by a byte-order mark or, without one, by where the zero bytes of ASCII
// characters stand.
func wideEncoding(data []byte) (encoding.Encoding, string) {
	sample := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostlyZero := func(parity int) bool { return zeros[parity] > len(sample)/4 && zeros[1-parity] <= len(sample)/16 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32"
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32"
	case bytes.HasPrefix(data, []byte("\xff\xfe")), mostlyZero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case bytes.HasPrefix(data, []byte("\xfe\xff")), mostlyZero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	}
	return nil, ""
}

// isBinary reports whether decoded text holds control characters that no table has.
func isBinary(text []byte) bool {
	return bytes.ContainsFunc(text, func(c rune) bool { return c < '\t' || c > '\r' && c < 0x1a })
}
