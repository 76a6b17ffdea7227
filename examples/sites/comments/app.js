var REPLY =
  '<li class="comment own">' +
    '<b class="author">You</b>' +
    '<p class="words"></p>' +
    '<button class="like">Like</button> <button class="reply">Reply</button>' +
    '<ol class="thread"></ol>' +
  "</li>";

var EDITOR =
  '<div class="editor">' +
    '<textarea aria-label="Your reply">Same here!</textarea>' +
    '<button class="send">Send</button>' +
  "</div>";

$(".discussion")
  .on("click", ".like", function () {
    $(this).toggleClass("liked");
  })
  .on("click", ".reply", function () {
    $(".editor").remove();
    $(this).parent().append(EDITOR);
  })
  .on("click", ".send", function () {
    var editor = $(this).parent();
    var reply = $(REPLY);
    reply.children(".words").text(editor.children("textarea").val());
    editor.parent().children(".thread").append(reply);
    editor.remove();
  });
