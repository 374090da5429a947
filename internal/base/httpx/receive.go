package httpx

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/fidovault/fidovault/internal/base/spool"
)

// bytesPerValue turns a size limit into a limit on values. Real requests have far longer values, as most are ciphertext.
const bytesPerValue = 16

// received is a request's body. Only its start is in memory until it is loaded.
type received struct {
	start        []byte
	rest         *spool.File
	size, values int64
	// release gives back the body's part of the budget. It is set once start holds the whole body.
	release func()
}

// countValues returns at least the number of values in JSON or in a form, but for one. It also counts inside text,
// which can hold JSON that is decoded later.
func countValues(data []byte) (count int64) {
	for _, mark := range []byte(",[{&") {
		count += int64(bytes.Count(data, []byte{mark}))
	}
	return count
}

// CheckValues refuses a part of a large request if it has more values than an ordinary request may have.
func CheckValues(data []byte) error { return checkValues(countValues(data), MaxBody) }

func checkValues(count, sizeLimit int64) error {
	if most := sizeLimit / bytesPerValue; count > most {
		return Invalid("The request has too many values: the limit is %d.", most)
	}
	return nil
}

// Receive waits until the whole body has arrived. Call it before taking anything that other requests need.
func (c *Context) Receive() error {
	if c.body != nil {
		return nil
	}
	tooLarge := &Error{
		Status:  http.StatusRequestEntityTooLarge,
		Message: fmt.Sprintf("The request is larger than %d KiB.", c.maxBody>>10),
	}
	if c.Request.ContentLength > c.maxBody {
		return tooLarge
	}
	body := new(received)
	err := c.fill(body, io.LimitReader(c.Body(), c.maxBody+1))
	if err == nil && body.size > c.maxBody {
		err = tooLarge
	}
	if err == nil {
		err = checkValues(body.values, c.maxBody)
	}
	if err != nil {
		body.close()
		return err
	}
	c.body = body
	return nil
}

func (c *Context) fill(body *received, source io.Reader) (err error) {
	cutOff := Invalid("The request was cut off.")
	if body.start, err = io.ReadAll(io.LimitReader(source, streamBuffer)); err != nil {
		return cutOff.Because(err)
	}
	body.size, body.values = int64(len(body.start)), countValues(body.start)
	if body.size < streamBuffer {
		return nil
	}
	if body.rest, err = c.openSpool(); err != nil {
		return err
	}
	for buffer := make([]byte, streamBuffer/2); ; {
		count, err := source.Read(buffer)
		if count > 0 {
			body.size, body.values = body.size+int64(count), body.values+countValues(buffer[:count])
			if _, err := body.rest.Write(buffer[:count]); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return cutOff.Because(err)
		}
	}
}

// load returns the whole body, once the budget has room for it.
func (c *Context) load() (_ []byte, err error) {
	if err := c.Receive(); err != nil {
		return nil, err
	}
	body := c.body
	if body.release != nil {
		return body.start, nil
	}
	party, room := c.party()
	if body.release, err = room.take(c.Ctx(), party, body.size+valueWeight*body.values); err != nil {
		return nil, err
	}
	if body.rest != nil {
		whole := make([]byte, body.size)
		if _, err := io.ReadFull(body.reader(), whole); err != nil {
			return nil, err
		}
		body.rest.Close()
		body.start, body.rest = whole, nil
	}
	return body.start, nil
}

func (r *received) reader() io.Reader {
	if r.rest == nil {
		return bytes.NewReader(r.start)
	}
	return io.MultiReader(bytes.NewReader(r.start), r.rest.Reader())
}

func (r *received) close() {
	if r.rest != nil {
		r.rest.Close()
	}
	if r.release != nil {
		r.release()
	}
}

// outline returns a JSON body with null in place of each list and object inside it, without loading it.
func (r *received) outline() (kept []byte, _ error) {
	var (
		depth           int
		inText, escaped bool
	)
	for source := bufio.NewReaderSize(r.reader(), streamBuffer); len(kept) <= streamBuffer; {
		char, err := source.ReadByte()
		if errors.Is(err, io.EOF) {
			return kept, nil
		}
		if err != nil {
			return nil, err
		}
		keep := depth <= 1
		switch {
		case inText:
			inText, escaped = escaped || char != '"', !escaped && char == '\\'
		case char == '"':
			inText = true
		case char == '{' || char == '[':
			if depth++; depth == 2 {
				kept, keep = append(kept, "null"...), false
			}
		case char == '}' || char == ']':
			depth--
		case char <= ' ':
			keep = false
		}
		if keep {
			kept = append(kept, char)
		}
	}
	return nil, Invalid("The request has more than %d KiB outside its lists and objects.", streamBuffer>>10)
}
