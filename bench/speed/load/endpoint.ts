import type { IncomingHttpHeaders } from "node:http";
import { Pool } from "undici";
import { z } from "zod";
import type { OnDispose } from "../run.js";

export type Endpoint = ReturnType<typeof openEndpoint>;

export interface Reply {
  body: Buffer;
  headers: IncomingHttpHeaders;
}

export interface Question<Data> {
  query: string;
  variables?: object;
  token?: string;
  data: z.ZodType<Data>;
}

const envelope = z.object({ data: z.unknown(), errors: z.never().optional() });

/** A GraphQL client that costs little, since it shares the cores with what it measures. */
export function openEndpoint(url: string, onDispose: OnDispose) {
  const { origin, pathname: path } = new URL(url);
  const pool = new Pool(origin, { headersTimeout: 120_000 });
  onDispose(() => pool.destroy());

  function post(body: string | Buffer, token?: string): Promise<Reply> {
    const headers = ["content-type", "application/json"];
    if (token) {
      headers.push("authorization", `Bearer ${token}`);
    }
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let head = { status: 0, headers: {} };
      pool.dispatch(
        { method: "POST", path, headers, body },
        {
          onRequestStart() {},
          onResponseStart(_controller, status, headers) {
            head = { status, headers };
          },
          onResponseData: (_controller, chunk) => void chunks.push(chunk),
          onResponseError: (_controller, error) => reject(error),
          onResponseEnd() {
            const body = Buffer.concat(chunks);
            if (head.status === 200) {
              resolve({ body, headers: head.headers });
            } else {
              reject(new Error(`Expected status 200, but got ${head.status}: ${excerpt(body)}`));
            }
          },
        },
      );
    });
  }

  async function ask<Data>({ query, variables, token, data }: Question<Data>): Promise<Data> {
    const { body } = await post(JSON.stringify({ query, variables }), token);
    return readData(body, data);
  }

  return { post, ask };
}

/** Throws at any GraphQL error, and at data of another shape. */
export function readData<Data>(body: Buffer, data: z.ZodType<Data>): Data {
  const answer = envelope.safeParse(JSON.parse(body.toString()));
  if (!answer.success) {
    throw new Error(`Expected an answer without errors, but got ${excerpt(body)}`);
  }
  const read = data.safeParse(answer.data.data);
  if (!read.success) {
    const path = read.error.issues[0]?.path.join(".");
    throw new Error(`Expected another ${path}, but got ${excerpt(body)}`);
  }
  return read.data;
}

function excerpt(body: Buffer): string {
  return body.toString().slice(0, 1000);
}
