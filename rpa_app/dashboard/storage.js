// Keeps each species under a key of its own, so that two tabs don't overwrite each other's.
const PREFIX = "rpa:";
let read; // the visit that the stored species were last sent to
let written = {};

export default function ({ data, setTriggerValue }) {
  document.documentElement.lang = data.language;
  try {
    if (read !== data.visit) {
      read = data.visit;
      written = {};
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
      if (keys.length) {
        setTriggerValue("found", keys.map((key) => localStorage.getItem(key)));
        return;
      }
    }
    for (const [key, code] of Object.entries(data.species)) {
      if (written[key] === code) continue;
      written[key] = code;
      if (code) localStorage.setItem(PREFIX + key, code);
      else localStorage.removeItem(PREFIX + key);
    }
  } catch {
    if (Object.values(data.species).some(Boolean)) setTriggerValue("refused", true);
  }
}
