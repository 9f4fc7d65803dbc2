package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

const saveAgain = `save it as "CSV UTF-8"`

// invisible evens out line ends, and drops marks that nobody sees: byte-order
// marks, zero-width spaces, direction marks and the end-of-file mark of DOS.
var invisible = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n",
	"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\x1a", "")

// otherScript is how Cyrillic, Greek or East Asian code pages look when read as
// Windows-1252: Western words do not have three accented letters in a row, and
// ƒ begins each katakana.
var otherScript = regexp.MustCompile(`[^[:ascii:]\x{a0}]{3}|ƒ.ƒ`)

// decode turns the bytes of a file into normalised text.
func decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", errors.New("this is a workbook, not a CSV file; " + saveAgain)
	}
	detected := detectEncoding(data)
	data, err := detected.NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("%w; %s", err, saveAgain)
	}
	text := invisible.Replace(string(data))
	row := func(at int) int { return 1 + strings.Count(text[:at], "\n") }
	if detected == charmap.Windows1252 {
		if at := otherScript.FindStringIndex(text); at != nil {
			return "", fmt.Errorf("row %d is in an encoding other than Unicode or Windows-1252; %s", row(at[0]), saveAgain)
		}
	}
	if at := strings.IndexAny(text, "\x00\ufffd"); at >= 0 {
		return "", fmt.Errorf("row %d has bytes that are not text in the file's encoding; %s", row(at), saveAgain)
	}
	return norm.NFC.String(text), nil
}

func detectEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zero := bytes.IndexByte(data, 0)
	// Digits and separators make UTF-16 without a mark rich in zero bytes.
	wide := zero >= 0 && bytes.Count(data, []byte{0}) > len(data)/5
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), wide && zero%2 == 1:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case wide:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data), mostlyUTF8(data):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

// mostlyUTF8 tells damaged UTF-8, which must be reported, from a code page,
// whose bytes hardly ever form a multi-byte character.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0 || bytes.HasPrefix(data, []byte("\ufeff"))
}
