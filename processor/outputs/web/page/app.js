// Inside the app for Home Assistant, whose gateway marks the page, adds the admin token to each request, and
// makes the sensors' codes.

const mark = document.querySelector("meta[name=ratecount-app]");

/** Null outside the app. The `address` is the one at which phones reach the page; `problem` says why there is none. */
export const app = mark && {address: mark.getAttribute("content"), problem: mark.getAttribute("data-problem")};
