package android

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
)

const (
	blockMagic = "APK Sig Block 42"
	// maxPartSize bounds the signing block and each file that is unpacked.
	maxPartSize = 16 << 20
)

var (
	// schemeIDs are the signing block's entries for signature schemes v3.1, v3 and v2.
	schemeIDs    = []uint32{0x1b93ad61, 0xf05368c0, 0x7109871a}
	jarSignature = regexp.MustCompile(`(?i)^META-INF/[^/]+\.(RSA|DSA|EC)$`)

	errDamagedBlock = errors.New("the APK's signing block is damaged")
)

// readAPK names the certificates that an APK claims. It does not verify the signatures: Android does, on install.
func readAPK(file io.ReaderAt, size int64) (Signing, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return Signing{}, fmt.Errorf("the APK is damaged or cut off: %w", err)
	}
	certificates, err := blockSigners(file, size)
	if err == nil && len(certificates) == 0 {
		certificates, err = jarSigners(archive)
	}
	if err != nil {
		return Signing{}, err
	}
	if len(certificates) == 0 {
		return Signing{}, errors.New("this archive is not signed; give a signed APK, or the signing certificate")
	}
	signing := Signing{Fingerprints: fingerprintsOf(certificates)}
	if manifest, err := unpack(archive, "AndroidManifest.xml"); err == nil {
		signing.Package = manifestPackage(manifest)
	}
	return signing, nil
}

// jarSigners reads signature scheme v1.
func jarSigners(archive *zip.Reader) (certificates []certificate, _ error) {
	for _, entry := range archive.File {
		if !jarSignature.MatchString(entry.Name) {
			continue
		}
		signature, err := unpack(archive, entry.Name)
		if err != nil {
			return nil, fmt.Errorf("%q: %w", entry.Name, err)
		}
		signers, err := pkcs7Signers(signature)
		if err != nil {
			return nil, fmt.Errorf("%q: %w", entry.Name, err)
		}
		certificates = append(certificates, signers...)
	}
	return certificates, nil
}

func unpack(archive *zip.Reader, name string) ([]byte, error) {
	entry, err := archive.Open(name)
	if err != nil {
		return nil, err
	}
	defer entry.Close()
	return io.ReadAll(io.LimitReader(entry, maxPartSize))
}

// blockSigners reads every scheme in the signing block: after a key rotation, older Android sees the older key.
func blockSigners(file io.ReaderAt, size int64) (certificates []certificate, _ error) {
	pairs, err := signingBlock(file, size)
	if err != nil {
		return nil, err
	}
	schemes := map[uint32][]byte{}
	for len(pairs) > 0 {
		length := pairs.number(0, 8)
		pair := pairs.slice(8, length)
		if len(pair) < 4 {
			return nil, errDamagedBlock
		}
		schemes[binary.LittleEndian.Uint32(pair)], pairs = pair[4:], pairs[8+length:]
	}
	for _, id := range schemeIDs {
		signers, _ := record(schemes[id]).cut()
		for len(signers) > 0 {
			var signer record
			signer, signers = signers.cut()
			signedData, _ := signer.cut()
			_, afterDigests := signedData.cut()
			chain, _ := afterDigests.cut()
			leaf, _ := chain.cut()
			parsed, err := parseCertificate(leaf)
			if err != nil {
				return nil, errDamagedBlock
			}
			certificates = append(certificates, parsed)
		}
	}
	return certificates, nil
}

// signingBlock returns the entries of the block that ends where the ZIP directory begins, if there is one.
func signingBlock(file io.ReaderAt, size int64) (record, error) {
	const endRecordSize, maxComment, footerSize = 22, 65535, 24
	tail, err := readBefore(file, size, min(size, endRecordSize+maxComment))
	if err != nil {
		return nil, err
	}
	directory := tail.number(int64(bytes.LastIndex(tail, []byte("PK\x05\x06")))+16, 4)
	if directory < footerSize || directory > size {
		return nil, nil
	}
	footer, err := readBefore(file, directory, footerSize)
	if err != nil || string(footer[8:]) != blockMagic {
		return nil, err
	}
	length := footer.number(0, 8)
	if length < footerSize || length > min(directory, maxPartSize) {
		return nil, errDamagedBlock
	}
	return readBefore(file, directory-footerSize, length-footerSize)
}

func readBefore(file io.ReaderAt, end, length int64) (record, error) {
	content := make([]byte, length)
	_, err := io.ReadFull(io.NewSectionReader(file, end-length, length), content)
	return content, err
}

// record is little-endian data from a file. Reading past its end gives nothing or zero.
type record []byte

func (r record) slice(offset, length int64) record {
	if offset < 0 || length < 0 || length > int64(len(r))-offset {
		return nil
	}
	return r[offset : offset+length]
}

func (r record) number(offset, width int64) (value int64) {
	for index, digit := range r.slice(offset, width) {
		value |= int64(digit) << (8 * index)
	}
	return value
}

// cut splits off a field that begins with its 32-bit length.
func (r record) cut() (field, rest record) {
	if field = r.slice(4, r.number(0, 4)); field == nil {
		return nil, nil
	}
	return field, r[4+len(field):]
}
