var SEATS = 5;

function showCount() {
  var taken = $(".guest").length;
  $("#count").text(taken + " of " + SEATS + " seats").toggleClass("full", taken === SEATS);
  $(".add").prop("disabled", taken === SEATS);
}

$(".add").on("click", function () {
  $(".guests").append(
    '<div class="guest extra">' +
      '<input name="guest" aria-label="Guest" placeholder="Guest">' +
      '<button type="button" class="remove">Remove</button>' +
    "</div>"
  );
  showCount();
});

$(".guests").on("click", ".remove", function () {
  $(this).parent().remove();
  showCount();
});
