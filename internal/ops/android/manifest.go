package android

import "bytes"

// The chunks of Android's binary XML. Each begins with its type, the size of its header and its whole size.
const (
	chunkStrings = 0x0001
	chunkElement = 0x0102
)

// manifestPackage returns the package attribute of a compiled manifest's root element, or "".
func manifestPackage(manifest record) string {
	var pool record
	for offset := manifest.number(2, 2); ; {
		chunk := manifest.slice(offset, manifest.number(offset+4, 4))
		if len(chunk) == 0 {
			return ""
		}
		switch chunk.number(0, 2) {
		case chunkStrings:
			pool = chunk
		case chunkElement:
			body := chunk.number(2, 2)
			first, size, count := body+chunk.number(body+8, 2), chunk.number(body+10, 2), chunk.number(body+12, 2)
			for index := range count {
				attribute := chunk.slice(first+index*size, size)
				if pooledName(pool, attribute.number(4, 4)) == "package" {
					return pooledName(pool, attribute.number(8, 4))
				}
			}
			return ""
		}
		offset += int64(len(chunk))
	}
}

// pooledName reads an ASCII string from a pool, which is in UTF-8 or UTF-16.
func pooledName(pool record, index int64) string {
	const utf8Flag, longFlag, maxName = 1 << 8, 0x80, 255
	start := pool.number(20, 4) + pool.number(pool.number(2, 2)+4*index, 4)
	if pool.number(16, 4)&utf8Flag == 0 {
		return string(bytes.ReplaceAll(pool.slice(start+2, 2*min(pool.number(start, 2), maxName)), []byte{0}, nil))
	}
	// The length stands twice, in characters and in bytes, and from 128 on takes two bytes each time.
	if pool.number(start, 1)&longFlag != 0 {
		return string(pool.slice(start+4, pool.number(start+3, 1)))
	}
	return string(pool.slice(start+2, pool.number(start+1, 1)))
}
