// Command s3 stands in for an operator's S3 in the deployment tests. It keeps the bucket "vault" in memory.
package main

import (
	"log"
	"net/http"
	"os"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: s3 ADDRESS:PORT")
	}
	backend := s3mem.New()
	if err := backend.CreateBucket("vault"); err != nil {
		log.Fatal(err)
	}
	server := http.Server{Addr: os.Args[1], Handler: gofakes3.New(backend).Server(), ReadHeaderTimeout: time.Minute}
	log.Fatal(server.ListenAndServe())
}
