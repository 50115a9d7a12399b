// Package unpack opens files, folders and archives. It guesses which members are clutter or notes, how their names
// are encoded, and whether a ZIP file is really a workbook or an NPZ file.
package unpack

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/archive"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

const gzipMagic, tarMagicAt = "\x1f\x8b", 257

// maxNesting allows for a gzipped file in an archive in an archive.
const maxNesting = 4

// Document is an unpacked file.
type Document struct {
	session.Location
	Data []byte
	// Workbook marks an XLSX file whose parts have been charged to the limits.
	Workbook bool
	// Arrays are the members of an NPZ file.
	Arrays []Document
}

// notes matches the files that describe a data set, and are no part of it.
var notes = regexp.MustCompile(`(?i)(^|/)((readme|licen[cs]e|copying|citation)(\.(txt|rst|pdf|html|cff))?|[^/]*\.md)$`)

// Open reads a file, and returns it or the files that it packs. Index is the File of their Origin.
func Open(r *session.Session, file File, index int) ([]Document, error) {
	if junk.MatchString(file.Name) {
		return nil, nil
	}
	if err := r.Charge(1, 0); err != nil {
		return nil, err
	}
	at := session.Location{Origin: model.Origin{File: index}, Name: file.Name, Folder: path.Dir(file.Name)}
	data, err := file.read(r.BytesLeft() + 1)
	if err := cmp.Or(err, r.Charge(0, int64(len(data)))); err != nil {
		return nil, r.Refuse(at, err)
	}
	return unpack(r, Document{Location: at, Data: data}, 0)
}

func unpack(r *session.Session, doc Document, depth int) ([]Document, error) {
	var open func(*session.Session, Document) ([]Document, error)
	switch {
	case notes.MatchString(doc.Name) && (depth > 0 || session.Innermost(doc.Folder) != ""):
		r.Warnf("%s was skipped as a note.", doc.Name)
		return nil, nil
	case decode.HasMagic(doc.Data, 0, gzipMagic):
		open = gunzip
	case decode.HasMagic(doc.Data, 0, "PK\x03\x04", "PK\x05\x06") && !doc.Workbook:
		open = unzip
	case decode.HasMagic(doc.Data, tarMagicAt, "ustar\x00", "ustar  \x00"):
		open = untar
	default:
		return []Document{doc}, nil
	}
	if depth > maxNesting {
		tooDeep := decode.TooLarge("archives are nested more than %d deep; pack the files into one", maxNesting)
		return nil, r.Refuse(doc.Location, tooDeep)
	}
	members, err := open(r, doc)
	if err != nil {
		return nil, r.Refuse(doc.Location, err)
	}
	if len(members) == 0 {
		return nil, r.Refuse(doc.Location, decode.Invalid("the archive has no files"))
	}
	var documents []Document
	for _, member := range members {
		found, err := unpack(r, member, depth+1)
		if err != nil {
			return nil, err
		}
		documents = append(documents, found...)
	}
	return documents, nil
}

func gunzip(r *session.Session, doc Document) ([]Document, error) {
	var err error
	doc.Data, err = archive.Gunzip(doc.Data, r.BytesLeft(), func(size int64) error { return r.Charge(0, size) })
	return []Document{doc}, err
}

func unzip(r *session.Session, doc Document) ([]Document, error) {
	members, err := archive.Zip(doc.Data)
	mendNames(r, doc.Name, members)
	has := func(name string) bool {
		return slices.ContainsFunc(members, func(m archive.Member) bool { return m.Name == name })
	}
	doc.Workbook = has("xl/workbook.xml")
	switch {
	case err != nil:
		return nil, err
	case doc.Workbook:
		return []Document{doc}, cmp.Or(chargeMembers(r, members), checkWorkbookSize(r, members))
	case has("[Content_Types].xml") || has("mimetype") || has("Index/Document.iwa"):
		return nil, decode.Invalid("this is an office document other than XLSX; save its table as XLSX or CSV")
	}
	documents, err := extract(r, doc, members)
	if isNPZ(documents) {
		return []Document{{Location: doc.Location, Arrays: documents}}, nil
	}
	return documents, err
}

func untar(r *session.Session, doc Document) ([]Document, error) {
	// The members take the place of the archive, which is no smaller.
	r.ReleaseBytes(int64(len(doc.Data)))
	members, err := archive.Tar(doc.Data, r.BytesLeft())
	if err != nil {
		return nil, err
	}
	mendNames(r, doc.Name, members)
	return extract(r, doc, members)
}

// mendNames undoes the backslashes and the code pages of archives made on Windows.
func mendNames(r *session.Session, file string, members []archive.Member) {
	var legacy encoding.Encoding = charmap.CodePage437
	if chosen, err := r.Options.LegacyEncoding(); err == nil && model.IsSet(r.Options.Encoding) {
		legacy = chosen
	}
	for i, m := range members {
		if !utf8.ValidString(m.Name) {
			if decoded, err := legacy.NewDecoder().String(m.Name); err == nil {
				m.Name = decoded
			}
			if !model.IsSet(r.Options.Encoding) {
				r.WarnOf(file, "The names in %s are not Unicode, and were read in the code page of DOS. "+
					"If they look wrong, set encoding.").
					Offer("Chinese", "encoding", "gbk").Offer("Japanese", "encoding", "shift_jis").
					Offer("Korean", "encoding", "euc-kr").Offer("Cyrillic", "encoding", "ibm866")
			}
		}
		withSlashes := strings.ReplaceAll(m.Name, `\`, "/")
		members[i].Name = strings.TrimPrefix(path.Clean("/"+withSlashes), "/")
	}
}

func chargeMembers(r *session.Session, members []archive.Member) (err error) {
	for _, m := range members {
		err = cmp.Or(err, r.Charge(1, m.Size))
	}
	return err
}

func extract(r *session.Session, doc Document, members []archive.Member) ([]Document, error) {
	members = slices.DeleteFunc(members, func(m archive.Member) bool { return isClutter(m.Name) })
	if err := chargeMembers(r, members); err != nil {
		return nil, err
	}
	var documents []Document
	var damaged []session.Location
	var causes []error
	for i, m := range members {
		at := session.Location{Origin: doc.Origin, Name: m.Name, Archive: path.Join(doc.Archive, doc.Name)}
		at.Folder = path.Join(doc.Folder, path.Dir(m.Name))
		at.Origin.Member += "." + strconv.Itoa(i)
		data, err := m.Read()
		switch {
		case r.Context.Err() != nil:
			return nil, r.Context.Err()
		case err != nil:
			damaged = append(damaged, at)
			causes = append(causes, err)
		default:
			documents = append(documents, Document{Location: at, Data: data})
		}
	}
	// Where no member can be read, as under a password, the archive is at fault.
	if len(documents) == 0 {
		return nil, cmp.Or(causes...)
	}
	for i, at := range damaged {
		if err := r.Refuse(at, causes[i]); err != nil {
			return nil, err
		}
	}
	decode.SortNaturally(documents, func(d Document) string { return d.Name })
	return documents, nil
}

// checkWorkbookSize allows less for the parts that excelize parses whole than for the sheets, which it streams.
func checkWorkbookSize(r *session.Session, parts []archive.Member) error {
	var sheets, others int64
	for _, p := range parts {
		if strings.HasPrefix(p.Name, "xl/worksheets/") {
			sheets += p.Size
		} else if !strings.HasPrefix(p.Name, "xl/media/") {
			others += p.Size
		}
	}
	limit := r.Limits.TextBytes()
	return cmp.Or(
		model.CheckTextSize("the XML of the sheets", sheets, limit),
		model.CheckTextSize("the XML of the workbook's texts and styles", others, limit/4),
	)
}

func isNPZ(members []Document) bool {
	return len(members) > 0 && !slices.ContainsFunc(members, func(d Document) bool {
		return strings.Contains(d.Name, "/") || !array.IsNPY(d.Data)
	})
}
