import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import type { SecureContextOptions, TlsOptions } from "node:tls";
import { z } from "zod";
import { type Environment, readSettings } from "../config/settings.js";
import { SetupError } from "../config/setup-error.js";

const certificatesFile = pemFile("certificates", (pem) => new X509Certificate(pem));
const keyFile = pemFile("a private key without a passphrase", createPrivateKey);

export const tlsSettings = z.object({
  STOA_TLS_CERT_FILE: certificatesFile.describe(
    "A PEM certificate, then any intermediates. With it, every RPC port takes TLS only.",
  ),
  STOA_TLS_KEY_FILE: keyFile.describe("The private key of `STOA_TLS_CERT_FILE`."),
  STOA_TLS_CLIENT_CA_FILE: certificatesFile.describe(
    "With it, whoever calls an RPC port needs a certificate from one of these authorities.",
  ),
  STOA_TLS_CA_FILE: certificatesFile.describe(
    "The authorities to trust when calling a service over TLS, in place of the public ones.",
  ),
  STOA_TLS_CLIENT_CERT_FILE: certificatesFile.describe(
    "The certificate to show when calling a service. Without it, `STOA_TLS_CERT_FILE` is shown.",
  ),
  STOA_TLS_CLIENT_KEY_FILE: keyFile.describe("The private key of `STOA_TLS_CLIENT_CERT_FILE`."),
});

type Files = z.output<typeof tlsSettings>;

export interface Tls {
  /** Absent when RPC ports are cleartext. */
  serving?: TlsOptions;
  /** For calls to an https address. */
  calling: SecureContextOptions;
}

export function readTls(environment: Environment): Tls {
  const files = readSettings(tlsSettings, environment);
  const server = identityIn(files, "STOA_TLS_CERT_FILE", "STOA_TLS_KEY_FILE");
  const client = identityIn(files, "STOA_TLS_CLIENT_CERT_FILE", "STOA_TLS_CLIENT_KEY_FILE");
  const ca = files.STOA_TLS_CLIENT_CA_FILE;
  if (ca && !server) {
    throw missing("STOA_TLS_CERT_FILE", "STOA_TLS_CLIENT_CA_FILE");
  }
  return {
    serving: server && { ...server, ca, requestCert: ca !== undefined },
    calling: { ...(client ?? server), ca: files.STOA_TLS_CA_FILE },
  };
}

function identityIn(files: Files, certificateName: keyof Files, keyName: keyof Files) {
  const [cert, key] = [files[certificateName], files[keyName]];
  if (!cert && !key) {
    return undefined;
  }
  if (!cert || !key) {
    throw cert ? missing(keyName, certificateName) : missing(certificateName, keyName);
  }
  if (!new X509Certificate(cert).checkPrivateKey(createPrivateKey(key))) {
    throw new SetupError(`${keyName} is not valid. Set it to the key of ${certificateName}.`);
  }
  return { cert, key };
}

function missing(name: string, neededBy: string): SetupError {
  return new SetupError(`${name} is not set, and ${neededBy} needs it. Set it to a PEM file.`);
}

/** Gives the file's text, once `parse` has accepted it. */
function pemFile(contents: string, parse: (pem: string) => unknown) {
  return z
    .string()
    .transform((path, context) => {
      try {
        const pem = readFileSync(path, "utf8");
        parse(pem);
        return pem;
      } catch {
        context.addIssue({ code: "custom", message: `a readable PEM file that holds ${contents}` });
        return z.NEVER;
      }
    })
    .optional();
}
