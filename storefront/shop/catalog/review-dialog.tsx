import { Button } from "../../design/button.js";
import { Dialog } from "../../design/dialog.js";
import { Field, SelectField, TextAreaField } from "../../design/field.js";
import { change, useAction } from "../api/use-action.js";
import {
  DeleteReviewDocument,
  type ReviewFragment,
  WriteReviewDocument,
} from "../operations.generated.js";
import { Form, SubmitButton, type Values } from "../parts/form.js";

export function ReviewDialog(props: {
  productId: string;
  review: ReviewFragment | null;
  onClose(): void;
}) {
  const { productId, review, onClose } = props;
  const action = useAction();

  async function publish(values: Values) {
    const input = {
      productId,
      rating: Number(values("rating")),
      title: values("title") || null,
      body: values("body") || null,
      authorName: values("authorName") || null,
    };
    if (await action.run(() => change(WriteReviewDocument, { input }))) {
      onClose();
    }
  }

  async function remove(id: string) {
    if (await action.run(() => change(DeleteReviewDocument, { id }))) {
      onClose();
    }
  }

  function field(name: "rating" | "title" | "body" | "authorName") {
    return { name, defaultValue: review?.[name] ?? undefined, error: action.errorFor(name) };
  }

  return (
    <Dialog title="Your review" onClose={onClose}>
      <Form action={action} fields={["rating", "title", "body", "authorName"]} onSubmit={publish}>
        <SelectField label="Rating" {...field("rating")}>
          {[5, 4, 3, 2, 1].map((stars) => (
            <option key={stars} value={stars}>
              {stars} out of 5
            </option>
          ))}
        </SelectField>
        <Field label="Headline" {...field("title")} />
        <TextAreaField label="What you think of it" {...field("body")} />
        <Field
          label="Name to show"
          hint="Leave it empty to stay anonymous."
          {...field("authorName")}
        />
        <div className="row spread">
          <SubmitButton>Publish review</SubmitButton>
          {review && (
            <Button variant="quiet" onClick={() => remove(review.id)}>
              Delete review
            </Button>
          )}
        </div>
      </Form>
    </Dialog>
  );
}
