// Why a request failed, in words for the reader.

export const UNREACHABLE = "Latchkey cannot be reached. Check your connection and try again.";

export function errorIn(xhr) {
  try {
    return JSON.parse(xhr.responseText).error;
  } catch {
    return undefined;
  }
}

export function whyItFailed(xhr) {
  const error = errorIn(xhr);
  if (!xhr.status) return UNREACHABLE;
  if (xhr.status === 401 && error?.code.endsWith("_required")) return "This link has locked itself. Open it again in another tab, then try again here.";
  if (xhr.status === 401) return "You have been signed out. Sign in again in another tab, then try again here.";
  if (!error) return "Something went wrong. Try again.";
  return error.fields ? Object.values(error.fields).flat().join(" ") : error.message;
}
