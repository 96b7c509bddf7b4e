package config

import (
	"crypto/tls"
	"crypto/x509"
	"os"
)

const (
	certificateFile = "STOA_TLS_CERT_FILE"
	keyFile         = "STOA_TLS_KEY_FILE"
	clientCAFile    = "STOA_TLS_CLIENT_CA_FILE"
)

// tls gives the service one identity: it shows the same certificate to its callers and to the
// services that it calls, and trusts the clients' authority for both.
func (e *environment) tls() (server, client *tls.Config) {
	if e.get(certificateFile) == "" && e.get(keyFile) == "" && e.get(clientCAFile) == "" {
		return nil, nil
	}
	certificate, err := tls.X509KeyPair(e.file(certificateFile), e.file(keyFile))
	if err != nil {
		e.refuse(certificateFile, "a PEM certificate whose private key is in "+keyFile)
	}
	server = &tls.Config{Certificates: []tls.Certificate{certificate}}
	client = server.Clone()
	if e.get(clientCAFile) == "" {
		return server, client
	}

	authorities := e.file(clientCAFile)
	server.ClientAuth = tls.RequireAndVerifyClientCert
	server.ClientCAs = x509.NewCertPool()
	if !server.ClientCAs.AppendCertsFromPEM(authorities) {
		e.refuse(clientCAFile, "a file of PEM certificates")
	}
	if client.RootCAs, err = x509.SystemCertPool(); err != nil {
		client.RootCAs = x509.NewCertPool()
	}
	client.RootCAs.AppendCertsFromPEM(authorities)
	return server, client
}

func (e *environment) file(name string) []byte {
	contents, err := os.ReadFile(e.get(name))
	if err != nil {
		e.refuse(name, "the path of a PEM file that can be read")
	}
	return contents
}
