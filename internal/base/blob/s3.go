package blob

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"github.com/fidovault/fidovault/internal/base/config"
	"github.com/fidovault/fidovault/internal/base/spool"
)

const (
	// partSize is S3's smallest, and what one upload holds in a temporary file. It allows files of 48 GiB.
	partSize  = 5 << 20
	smallFile = 256 << 10
)

type s3 struct {
	client         *minio.Core
	bucket, prefix string
	dataDir        string
}

func newS3(settings config.Storage, dataDir string) (*s3, error) {
	client, err := minio.NewCore(settings.S3.Host, &minio.Options{
		Creds:  credentials.NewStaticV4(settings.S3AccessKey, settings.S3SecretKey, ""),
		Secure: settings.S3.Scheme == "https", Region: settings.S3Region,
	})
	if err != nil {
		return nil, fmt.Errorf("FIDOVAULT_S3_URL: %w", err)
	}
	bucket, prefix, _ := strings.Cut(strings.TrimPrefix(settings.S3.Path, "/"), "/")
	return &s3{client, bucket, prefix, dataDir}, nil
}

func (s *s3) key(name string) string { return path.Join(s.prefix, name) }

// Put drives the multipart upload itself. The library's own upload treats a truncated body as complete,
// and cannot abort once the request's context has ended.
func (s *s3) Put(ctx context.Context, name string, content io.Reader) error {
	var part bytes.Buffer
	if _, err := part.ReadFrom(io.LimitReader(content, smallFile)); err != nil {
		return err
	}
	if part.Len() < smallFile {
		_, err := s.client.PutObject(ctx, s.bucket, s.key(name), bytes.NewReader(part.Bytes()), int64(part.Len()), "", "",
			minio.PutObjectOptions{DisableContentSha256: true})
		return err
	}
	upload, err := s.client.NewMultipartUpload(ctx, s.bucket, s.key(name), minio.PutObjectOptions{})
	if err != nil {
		return fmt.Errorf("start the upload: %w", err)
	}
	if err = s.putParts(ctx, s.key(name), upload, io.MultiReader(&part, content)); err != nil {
		cleanup, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
		defer cancel()
		return errors.Join(err, s.client.AbortMultipartUpload(cleanup, s.bucket, s.key(name), upload))
	}
	return nil
}

func (s *s3) putParts(ctx context.Context, key, upload string, content io.Reader) error {
	var parts []minio.CompletePart
	part, err := spool.NewTemporary(s.dataDir) // in memory, slow clients could hold a lot of it
	if err != nil {
		return err
	}
	defer part.Discard()
	for {
		size, err := io.Copy(io.NewOffsetWriter(part, 0), io.LimitReader(content, partSize))
		if err != nil {
			return err
		}
		if size == 0 {
			_, err := s.client.CompleteMultipartUpload(ctx, s.bucket, key, upload, parts, minio.PutObjectOptions{})
			return err
		}
		stored, err := s.client.PutObjectPart(ctx, s.bucket, key, upload, len(parts)+1,
			io.NewSectionReader(part, 0, size), size, minio.PutObjectPartOptions{DisableContentSha256: true})
		if err != nil {
			return fmt.Errorf("upload part %d: %w", len(parts)+1, err)
		}
		parts = append(parts, minio.CompletePart{PartNumber: stored.PartNumber, ETag: stored.ETag})
	}
}

func (s *s3) Open(ctx context.Context, name string) (io.ReadCloser, error) {
	content, _, _, err := s.client.GetObject(ctx, s.bucket, s.key(name), minio.GetObjectOptions{})
	if minio.ToErrorResponse(err).Code == minio.NoSuchKey {
		return nil, fs.ErrNotExist
	}
	return content, err
}

// Delete also aborts an upload of that name whose process died.
func (s *s3) Delete(ctx context.Context, name string) error {
	_ = s.client.RemoveIncompleteUpload(ctx, s.bucket, s.key(name)) // not every server or key can list uploads
	return s.client.RemoveObject(ctx, s.bucket, s.key(name), minio.RemoveObjectOptions{})
}

// Tidy has nothing to do: the file of a dead upload is deleted in time, and its parts with it.
func (*s3) Tidy(context.Context) error { return nil }
