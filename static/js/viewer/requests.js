// Fetches JSON. A failure has a message for the reader.

const MESSAGES = {
  401: "For safety, this page has locked itself. Reload it to carry on.",
  404: "You no longer have access to this document.",
};

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function ask(address) {
  // That header brings errors as JSON, and not as a page to sign in on.
  const response = await fetch(address, { headers: { "HX-Request": "true" } }).catch(() => {
    throw new Error("The connection was lost.");
  });
  const body = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(MESSAGES[response.status] ?? body.error?.message ?? "Something went wrong.");
  return { ...body, isComing: response.status === 202 };
}
