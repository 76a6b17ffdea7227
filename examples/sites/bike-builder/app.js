var BASE_PRICE = 640;
var preview = $(".preview");

function showReceipt() {
  var total = BASE_PRICE;
  var receipt = $(".receipt").empty();
  $(".extras .chosen").each(function () {
    var price = $(this).data("price");
    var line = $('<li class="line"></li>').text($(this).text());
    line.append($("<span>").addClass("amount").text("€" + price)).appendTo(receipt);
    total += price;
  });
  $(".price").text("€" + total);
}

$(".paints button").on("click", function () {
  $(this).addClass("chosen").siblings().removeClass("chosen");
  preview.removeClass("paint-teal paint-coral paint-ochre");
  preview.addClass("paint-" + $(this).data("paint"));
});

$(".extras button").on("click", function () {
  $(this).toggleClass("chosen");
  preview.toggleClass("with-" + $(this).data("extra"));
  showReceipt();
});
