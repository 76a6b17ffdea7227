var EARLIER = [
  { date: "21 May", details: "Refund", amount: "+24.99", kind: "credit" },
  { date: "19 May", details: "Rent", amount: "−780.00", kind: "debit" },
];

function cell(text) {
  return $("<td>").text(text);
}

$(".filters button").on("click", function () {
  $(".filters .current").removeClass("current");
  $(this).addClass("current");
  $(".ledger").attr("data-showing", $(this).attr("data-show"));
});

$(".ledger tbody").on("click", "tr", function () {
  $(this).toggleClass("checked");
});

$(".more").one("click", function () {
  EARLIER.forEach(function (entry) {
    $("<tr>")
      .addClass("earlier " + entry.kind)
      .append(cell(entry.date), cell(entry.details), cell(entry.amount).addClass("sum"))
      .appendTo(".ledger tbody");
  });
  $(this).replaceWith('<p class="end">That is all for May.</p>');
});
